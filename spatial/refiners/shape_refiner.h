#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "rtree/entry/window.h"
#include "rtree/search/region.h"
#include "spatial/predicates/box_locator.h"
#include "spatial/predicates/relate.h"
#include "spatial/refiners/refiner.h"

namespace varve::spatial {

/// A query's predicate and shape. As a `Region` it judges boxes for the index search, and as a
/// `Refiner` the geometries whose boxes did not decide.
///
/// On the globe, if the shape or the feature reaches beyond 180 or -180, the pair is judged as if
/// the plane repeated every 360 degrees. Any other pair is judged in the plane.
class ShapeRefiner final : public rtree::Region, public Refiner {
 public:
  enum class Space : std::uint8_t {
    plane,
    globe,
    joined_globe,  ///< The shape was cut at the antimeridian, where it is not to have an edge.
  };

  /// `shape` is an encoded geometry. The predicate may be any but `envelope`.
  ShapeRefiner(std::string shape, Predicate predicate, Space space);

  /// A window that meets the box of every match, in an index whose entries lie within `data`.
  rtree::Window window(const Box& data) const;

  rtree::Verdict of_subtree(const Box& box) override;
  rtree::Verdict of_entry(const Box& box) override;
  bool matches(Candidate& candidate) override;

 private:
  /// A geometry that the refiner has made, and its edge tree.
  struct OwnShape {
    explicit OwnShape(std::string geometry) : bytes(std::move(geometry)), tree({bytes}) {}

    std::string bytes;
    EdgeTree tree;
  };

  bool repeats_for(const Box& box) const;
  Location locate(const Box& box);
  Location locate_in_plane(const Box& box);
  bool matches_repeated();
  EdgeTree& repeated_shape();
  bool is_repeated_feature_related(Predicate predicate, EdgeTree& shape);

  Predicate predicate_;
  Space space_;
  OwnShape shape_;

  // Both are made when they are first worth their cost.
  std::optional<BoxLocator> locator_;
  std::optional<OwnShape> repeated_shape_;
  std::uint64_t boxes_located_ = 0;

  // All are kept for their memory.
  std::string sorted_feature_;
  EdgeTree feature_;
  Relate relate_;
};

}  // namespace varve::spatial
