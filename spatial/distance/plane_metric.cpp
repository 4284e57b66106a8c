#include <algorithm>
#include <cmath>
#include <limits>

#include "spatial/distance/distance_metric.h"

namespace varve::spatial {
namespace {

class PlaneMetric final : public DistanceMetric {
 public:
  explicit PlaneMetric(const Point& origin) : origin_(origin) {}

  std::span<const Point> origins() const override { return {&origin_, 1}; }

  double at_least(const Box& box) const override {
    return std::hypot(std::max({box.west - origin_.x, origin_.x - box.east, 0.0}),
                      std::max({box.south - origin_.y, origin_.y - box.north, 0.0}));
  }

  double least_gap() const override { return std::numeric_limits<double>::min(); }

  double to_point(const Point& point) const override {
    return std::hypot(point.x - origin_.x, point.y - origin_.y);
  }

  double to_edge(const Point& a, const Point& b, double known) const override {
    const double to_ends = std::min({known, to_point(a), to_point(b)});
    const double length = std::hypot(b.x - a.x, b.y - a.y);
    if (length == 0) return to_ends;
    const double east = (b.x - a.x) / length;
    const double north = (b.y - a.y) / length;
    const double along = (origin_.x - a.x) * east + (origin_.y - a.y) * north;
    const bool is_beside = along > 0 && along < length;
    if (!is_beside) return to_ends;
    const double across = std::abs((origin_.x - a.x) * north - (origin_.y - a.y) * east);
    // Rounding must not bring an edge nearer than its box.
    const Box box = rtree::unite({a.x, a.y, a.x, a.y}, {b.x, b.y, b.x, b.y});
    return std::min(to_ends, std::max(across, at_least(box)));
  }

 private:
  Point origin_;
};

}  // namespace

std::unique_ptr<DistanceMetric> plane_metric(const Point& origin) {
  return std::make_unique<PlaneMetric>(origin);
}

}  // namespace varve::spatial
