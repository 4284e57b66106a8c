#pragma once

#include <optional>

#include "rtree/entry/window.h"
#include "rtree/search/region.h"
#include "spatial/geometry/edge_index.h"
#include "spatial/query/refiner.h"

namespace varve::spatial {

/// A predicate and the shape on its right, prepared once: it judges boxes for the search, and
/// geometries where their box leaves it open.
///
/// On the globe, a pair of which either reaches beyond 180 or -180 is judged as if the plane
/// repeated every 360 degrees. Any other pair is judged in the plane.
class ShapeRefiner final : public rtree::Region, public Refiner {
 public:
  enum class Space : std::uint8_t {
    plane,
    globe,
    joined_globe,  ///< The shape was cut at the antimeridian, where it is not to have an edge.
  };

  /// Any predicate but `envelope`.
  ShapeRefiner(Outline shape, Predicate predicate, Space space);

  /// Holds every match among features that lie within `data`.
  rtree::Window window(const Box& data) const;

  rtree::Verdict of_subtree(const Box& box) override;
  rtree::Verdict of_entry(const Box& box) override;
  bool matches(Candidate& candidate) override;

 private:
  bool repeats_for(const Box& box) const;
  Location locate(const Box& box) const;
  bool matches_repeated();
  Geos::Shape repeated(const Outline& outline);
  const Geos::Prepared& shape();
  const Geos::Prepared& repeated_shape();

  Outline outline_;
  Predicate predicate_;
  Space space_;
  Geos geos_;
  EdgeIndex edges_;
  std::optional<Geos::Prepared> shape_;  // Both are made when they are first needed.
  std::optional<Geos::Prepared> repeated_shape_;
  Outline candidate_;
};

}  // namespace varve::spatial
