#include <algorithm>
#include <cmath>
#include <limits>

#include "spatial/distance/distance_metric.h"

namespace varve::spatial {
namespace {

constexpr double least_plane_gap = std::numeric_limits<double>::min();

double gap_between(const Box& a, const Box& b) {
  return std::hypot(std::max({b.west - a.east, a.west - b.east, 0.0}),
                    std::max({b.south - a.north, a.south - b.north, 0.0}));
}

class PlaneMetric final : public DistanceMetric {
 public:
  explicit PlaneMetric(const Point& origin) : origin_(origin) {}

  std::span<const Point> origins() const override { return {&origin_, 1}; }

  double at_least(const Box& box) const override {
    return gap_between(box_of({origin_.x, origin_.y}), box);
  }

  double least_gap() const override { return least_plane_gap; }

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

class Plane final : public Surface {
 public:
  std::unique_ptr<DistanceMetric> metric_from(const Point& origin) const override {
    return std::make_unique<PlaneMetric>(origin);
  }

  double least_gap() const override { return least_plane_gap; }
  double at_least(const Box& a, const Box& b) const override { return gap_between(a, b); }

  double radius_of(const Box& box) const override {
    return std::hypot(box.east - box.west, box.north - box.south) / 2;
  }

  double between(const Edge& a, const Edge& b, double known) const override {
    return between_ends<PlaneMetric>(a, b, known);
  }
};

}  // namespace

const Surface& plane_surface() {
  static const Plane plane;
  return plane;
}

}  // namespace varve::spatial
