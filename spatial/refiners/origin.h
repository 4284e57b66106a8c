#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "spatial/distance/pair_distance.h"
#include "spatial/distance/shape_distance.h"
#include "spatial/refiners/shape_refiner.h"

namespace varve::spatial {

/// The point or the shape that distances are measured from. For one thread at a time.
class Origin final : public rtree::MinDistance {
 public:
  explicit Origin(bool is_geographic);

  /// Throws `invalid_argument` unless distances can be measured from a geometry with these bounds.
  static void check(const Box& bounds, bool is_geographic);

  // One of these two must come before any measuring. The bytes of a geometry must outlive its use,
  // and it must not be empty.
  void reset(const Point& point) { metric_ = surface_.metric_from(point); }
  void reset(std::string_view geometry);

  const Surface& surface() const { return surface_; }

  double at_least(const Box& box) const override;
  double tightened(const Box& box, double bound) const override;

  // The distance between the nearest points, which is zero if the two meet. If it is beyond
  // `reach`, the result may be any number that is too.
  double to(const Point& point, double reach);
  double to(const RecordView& record, double reach);

  /// The same for the origin of a metric, which saves making one.
  double to(const DistanceMetric& point, double reach);

 private:
  double node_at_least(EdgeTree::Node node, const Box& box, double known) const;
  double edge_at_least(const Edge& edge, const Box& box, double known, int halvings) const;
  bool is_fine_enough(const Box& part, const Box& box, double bound) const;
  bool encloses_corner_of(const Box& box) const;

  bool is_geographic_;
  const Surface& surface_;
  std::unique_ptr<DistanceMetric> metric_;  // Null unless the origin is a point.
  mutable EdgeTree shape_;                  // Searching it changes only its cache.
  std::unique_ptr<ShapeRefiner> meeting_;   // Made when a record first comes that close.

  // All are kept for their memory.
  std::optional<std::string> sorted_shape_;
  EdgeTree feature_;
  ShapeDistance from_point_;
  PairDistance from_shape_;
};

}  // namespace varve::spatial
