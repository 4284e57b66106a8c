#pragma once

#include <algorithm>
#include <limits>
#include <optional>
#include <string>

#include "spatial/refiners/area.h"
#include "spatial/refiners/origin.h"
#include "spatial/refiners/refiner.h"
#include "varve/query.h"

namespace varve::spatial {

/// Whether the query's results come closest first.
inline bool is_by_distance(const Query& query) {
  return query.near || query.radius || query.nearest;
}

/// Measures the distance to each candidate from a query's point or, if it has none, from its shape.
/// It keeps the candidates within the radius and, if the query has both, in the shape.
class DistanceRefiner final : public Refiner, public rtree::MinDistance {
 public:
  /// Throws `invalid_argument` if the query's point, shape or radius makes no sense.
  DistanceRefiner(const Query& query, bool is_geographic);

  /// A search may leave out every box whose `at_least` is beyond this.
  double reach() const { return std::min(radius_, farthest); }

  /// Infinite for a box in which nothing can match.
  double at_least(const Box& box) const override;
  double tightened(const Box& box, double bound) const override {
    return std::max(bound, std::min(origin_.tightened(box, bound), farthest));
  }

  /// Whether a geometry with these bounds can be judged without its record, by `distance_to`.
  bool is_decided_by(const Box& bounds) const {
    return rtree::is_point(bounds) && (!area_ || area_->of_contents(bounds) == rtree::Verdict::yes);
  }

  /// Nothing if the point is beyond the radius.
  std::optional<double> distance_to(const Point& point) {
    const double distance = origin_.to(point, radius_);
    return distance <= radius_ ? std::optional(distance) : std::nullopt;
  }

  bool matches(Candidate& candidate) override;

 private:
  static constexpr double farthest = std::numeric_limits<double>::max();

  std::string shape_;
  Origin origin_;
  bool has_origin_ = true;  // Nothing is near an empty shape.
  std::optional<Area> area_;
  double radius_;
};

}  // namespace varve::spatial
