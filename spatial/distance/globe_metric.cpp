#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "spatial/distance/distance_metric.h"
#include "spatial/distance/geodesic.h"

namespace varve::spatial {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

/// The radii of curvature at their least and their greatest. A path is no shorter on the ellipsoid
/// than on a sphere of the first, and no longer than on one of the second.
constexpr double least_radius = polar_radius * polar_radius / equatorial_radius;
constexpr double greatest_radius = equatorial_radius * equatorial_radius / polar_radius;

/// A little below the sine of an angle from 0 to 90 degrees, at a fraction of the cost.
double sine_at_least(double degrees) {
  const double x = degrees * radians_per_degree;
  const double square = x * x;
  return x * (1 - square * (1.0 / 6 - square * (1.0 / 120 - square * (1.0 / 5040))));
}

/// An upper bound on the length of the box's diagonal, taken as straight in degrees.
double diagonal_at_most(const Box& box) {
  const double width = box.east - box.west;
  const double height = box.north - box.south;
  return greatest_radius * radians_per_degree * std::sqrt(width * width + height * height);
}

Box box_around(const Point& a, const Point& b) {
  return rtree::unite({a.x, a.y, a.x, a.y}, {b.x, b.y, b.x, b.y});
}

Point between(const Point& a, const Point& b, double share) {
  return {std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)};
}

class GlobeMetric final : public DistanceMetric {
 public:
  explicit GlobeMetric(const Point& origin)
      : origins_{origin, {origin.x - 360, origin.y}, {origin.x + 360, origin.y}},
        origin_{std::remainder(origin.x, 360), std::clamp(origin.y, -90.0, 90.0)},
        cosine_(std::cos(origin_.y * radians_per_degree)) {}

  std::span<const Point> origins() const override { return origins_; }

  double at_least(const Box& box) const override {
    return std::max(on_sphere_at_least(box) - geodesic_error, 0.0);
  }

  /// The bound on the sphere is up to 1% too low. Far from the origin, that spans many small boxes.
  double tightened(const Box& box, double bound) const override {
    const double diagonal = diagonal_at_most(box);
    const bool is_small = diagonal > 0 && diagonal < bound / 100;
    if (!is_small) return bound;
    const double to_centre = to_point({rtree::centre_x(box), rtree::centre_y(box)});
    return std::max(bound, to_centre - diagonal / 2 - geodesic_error);
  }

  /// A pole has every longitude, so an edge can reach it and miss the origins.
  double least_gap() const override { return std::abs(origin_.y) == 90 ? 0 : 1e-12; }

  double to_point(const Point& point) const override { return geodesic_distance(origin_, point); }

  /// A long edge is a spiral on the globe, and may come close more than once. It is halved until
  /// each piece is too far away to matter, or nearly straight.
  double to_edge(const Point& a, const Point& b, double known) const override {
    constexpr double straight_degrees = 0.5;
    const Box box = box_around(a, b);
    if (tightened(box, at_least(box)) >= known) return known;
    if (std::max(box.east - box.west, box.north - box.south) <= straight_degrees)
      return std::min(known, to_straight_edge(a, b));
    const Point middle = between(a, b, 0.5);
    const bool starts_nearer = at_least(box_around(a, middle)) <= at_least(box_around(middle, b));
    return to_edge(middle, starts_nearer ? b : a, to_edge(starts_nearer ? a : b, middle, known));
  }

 private:
  /// The haversine formula, with each term at its least within the box.
  double on_sphere_at_least(const Box& box) const {
    const double south = std::clamp(box.south, -90.0, 90.0);
    const double north = std::clamp(box.north, -90.0, 90.0);
    const double up = sine_at_least(std::max({south - origin_.y, origin_.y - north, 0.0}) / 2);
    const double along = sine_at_least(longitude_gap(box) / 2);
    const double cosine = sine_at_least(90 - std::max(-south, north));
    const double sine = std::sqrt(up * up + cosine_ * cosine * along * along);
    // A small angle is hardly more than its sine.
    return 2 * least_radius * (sine < 0.05 ? sine : std::asin(std::min(sine, 1.0)));
  }

  double longitude_gap(const Box& box) const {
    double gap = 180;
    for (const double x : {origin_.x, origin_.x - 360, origin_.x + 360})
      gap = std::min(gap, std::max({box.west - x, x - box.east, 0.0}));
    return gap;
  }

  /// The squared distance is nearly a parabola along the edge. Each round fits one to three places,
  /// closer together than the last, and tries its vertex.
  double to_straight_edge(const Point& a, const Point& b) const {
    constexpr double narrowing = 32;
    constexpr double exact_metres = 30;  // Over so short a stretch a fit is off by under 0.1 mm.
    if (a.x == b.x && a.y == b.y) return to_point(a);

    double best = rtree::infinity;
    double best_share = 0.5;
    const auto squared = [&](double share) {
      const double distance = to_point(between(a, b, share));
      if (distance < best) best_share = share;
      best = std::min(best, distance);
      return distance * distance;
    };
    const double length = diagonal_at_most(box_around(a, b));
    double step = 0.5 * narrowing;
    do {
      step /= narrowing;
      const double centre = std::clamp(best_share, step, 1 - step);
      const std::array values = {squared(centre - step), squared(centre), squared(centre + step)};
      const double bend = values[0] - 2 * values[1] + values[2];
      if (bend > 0)
        squared(std::clamp(centre + step * (values[0] - values[2]) / (2 * bend), 0.0, 1.0));
    } while (step * length > exact_metres);
    return best;
  }

  std::array<Point, 3> origins_;
  Point origin_;
  double cosine_;
};

}  // namespace

std::unique_ptr<DistanceMetric> globe_metric(const Point& origin) {
  return std::make_unique<GlobeMetric>(origin);
}

}  // namespace varve::spatial
