#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numbers>

#include "spatial/distance/distance_metric.h"
#include "spatial/distance/geodesic.h"
#include "spatial/distance/tangent_plane.h"

namespace varve::spatial {
namespace {

constexpr double radians_per_degree = std::numbers::pi / 180;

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

Point along(const Point& a, const Point& b, double share) {
  return {std::lerp(a.x, b.x, share), std::lerp(a.y, b.y, share)};
}

/// An edge that spans no more degrees than this is nearly straight on the globe.
constexpr double straight_degrees = 0.5;

constexpr double least_globe_gap = 1e-12;

double degrees_across(const Box& box) {
  return std::max(box.east - box.west, box.north - box.south);
}

/// The least cosine of a latitude in the box, or a little below.
double cosine_at_least(const Box& box) {
  return sine_at_least(90 - std::min(std::max(-box.south, box.north), 90.0));
}

/// The least difference in longitude, either way round.
double longitude_gap(const Box& a, const Box& b) {
  double gap = std::max({b.west - a.east, a.west - b.east, 0.0});
  if (gap > 360) gap = std::fmod(gap, 360);
  return std::max(std::min(gap, 360 - gap - (a.east - a.west) - (b.east - b.west)), 0.0);
}

double latitude_gap(const Box& a, const Box& b) {
  const auto on_globe = [](double latitude) { return std::clamp(latitude, -90.0, 90.0); };
  return std::max(
      {on_globe(b.south) - on_globe(a.north), on_globe(a.south) - on_globe(b.north), 0.0});
}

/// The haversine formula, with each term at its least within the boxes. `cosine` is at most that of
/// any latitude in `a`.
double apart_at_least(const Box& a, double cosine, const Box& b) {
  const double up = sine_at_least(latitude_gap(a, b) / 2);
  const double across = sine_at_least(longitude_gap(a, b) / 2);
  const double sine = std::sqrt(up * up + cosine * cosine_at_least(b) * across * across);
  // A small angle is hardly more than its sine.
  const double angle = sine < 0.05 ? sine : std::asin(std::min(sine, 1.0));
  return std::max(2 * least_radius * angle - geodesic_error, 0.0);
}

/// The bound on the sphere is up to 1% too low. Between small boxes that are far apart, that is
/// more than their size.
double by_centres(const Box& a, const Box& b, double bound) {
  const double diagonals = diagonal_at_most(a) + diagonal_at_most(b);
  const bool are_small = diagonals > 0 && diagonals < bound / 100;
  if (!are_small) return bound;
  const double apart = geodesic_distance(centre_of(a), centre_of(b));
  return std::max(bound, apart - diagonals / 2 - geodesic_error);
}

class GlobeMetric final : public DistanceMetric {
 public:
  explicit GlobeMetric(const Point& origin)
      : origins_{origin, {origin.x - 360, origin.y}, {origin.x + 360, origin.y}},
        origin_{std::remainder(origin.x, 360), std::clamp(origin.y, -90.0, 90.0)},
        cosine_(std::cos(origin_.y * radians_per_degree)),
        plane_(cosine_) {}

  std::span<const Point> origins() const override { return origins_; }

  double at_least(const Box& box) const override {
    const Box origin = box_of({origin_.x, origin_.y});
    const Point gap{longitude_gap(origin, box), latitude_gap(origin, box)};
    if (const auto close = plane_.at_least(plane_.distance_to(gap))) return *close;
    return apart_at_least(origin, cosine_, box);
  }

  double edge_at_least(const Point& a, const Point& b) const override {
    if (const std::optional<Foot> foot = foot_on(a, b)) {
      if (const auto close = plane_.at_least(foot->distance)) return *close;
    }
    return at_least(box_around(a, b));
  }

  double tightened(const Box& box, double bound) const override {
    return by_centres(box_of({origin_.x, origin_.y}), box, bound);
  }

  /// A pole has every longitude, so an edge can reach it and miss the origins.
  double least_gap() const override { return std::abs(origin_.y) == 90 ? 0 : least_globe_gap; }

  double to_point(const Point& point) const override { return geodesic_distance(origin_, point); }

  /// A long edge is a spiral on the globe, and may come close more than once. It is halved until
  /// each piece is too far away to matter, or nearly straight.
  double to_edge(const Point& a, const Point& b, double known) const override {
    if (const auto foot = foot_on(a, b); foot && plane_.finds_nearest(foot->distance))
      return std::min(known, to_point(along(a, b, foot->share)));
    const Box box = box_around(a, b);
    if (tightened(box, at_least(box)) >= known) return known;
    if (degrees_across(box) <= straight_degrees) return std::min(known, to_straight_edge(a, b));
    const Point middle = along(a, b, 0.5);
    const bool starts_nearer = at_least(box_around(a, middle)) <= at_least(box_around(middle, b));
    return to_edge(middle, starts_nearer ? b : a, to_edge(starts_nearer ? a : b, middle, known));
  }

 private:
  /// The point of an edge that is nearest in the tangent plane.
  struct Foot {
    double share;
    double distance;
  };

  /// Nothing if the edge passes a pole, or may be nearer the other way round the globe.
  std::optional<Foot> foot_on(const Point& a, const Point& b) const {
    const Point from{a.x - origin_.x, a.y - origin_.y};
    const Point to{b.x - origin_.x, b.y - origin_.y};
    if (std::max({std::abs(from.x), std::abs(to.x), std::abs(a.y), std::abs(b.y)}) > 90)
      return std::nullopt;
    const double share = plane_.nearest_share(from, to);
    return Foot{share, plane_.distance_to(
                           {from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)})};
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
      const double distance = to_point(along(a, b, share));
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
  TangentPlane plane_;
};

class Globe final : public Surface {
 public:
  std::unique_ptr<DistanceMetric> metric_from(const Point& origin) const override {
    return std::make_unique<GlobeMetric>(origin);
  }

  double least_gap() const override { return least_globe_gap; }

  double at_least(const Box& a, const Box& b) const override {
    return apart_at_least(a, cosine_at_least(a), b);
  }

  double tightened(const Box& a, const Box& b, double bound) const override {
    return by_centres(a, b, bound);
  }

  double radius_of(const Box& box) const override { return diagonal_at_most(box) / 2; }

  /// The longer edge is halved until the pieces are too far apart to matter, or nearly straight.
  double between(const Edge& a, const Edge& b, double known) const override {
    if (tightened(a.box(), b.box(), at_least(a.box(), b.box())) >= known) return known;
    if (degrees_across(a.box()) < degrees_across(b.box())) return between(b, a, known);
    if (b.is_point())
      return GlobeMetric(point_of(b.from)).to_edge(point_of(a.from), point_of(a.to), known);
    if (degrees_across(a.box()) <= straight_degrees) return between_straight_edges(a, b, known);
    std::array<Edge, 2> halves = halves_of(a);
    if (at_least(halves[1].box(), b.box()) < at_least(halves[0].box(), b.box()))
      std::swap(halves[0], halves[1]);
    return between(halves[1], b, between(halves[0], b, known));
  }

 private:
  /// Twice the most that an edge strays from the shortest path between its ends.
  static double bulge_of(const Edge& edge) {
    return diagonal_at_most(edge.box()) * std::abs(edge.to.x - edge.from.x) * radians_per_degree /
           2;
  }

  /// Two shortest paths are nearest at an end of one. Edges may bulge towards each other, and then
  /// the distance along the shorter one has a single dip.
  static double between_straight_edges(const Edge& longer, const Edge& shorter, double known) {
    constexpr int bits_of_share = 16;
    const double bulges = bulge_of(longer) + bulge_of(shorter);
    const double at_ends = between_ends<GlobeMetric>(longer, shorter, known + bulges);
    if (bulges < geodesic_error / 2 || at_ends >= known + bulges) return std::min(at_ends, known);
    const auto distance_at = [&](double share) {
      return GlobeMetric(along(point_of(shorter.from), point_of(shorter.to), share))
          .to_edge(point_of(longer.from), point_of(longer.to), rtree::infinity);
    };
    const double dip =
        boost::math::tools::brent_find_minima(distance_at, 0.0, 1.0, bits_of_share).second;
    return std::min({known, at_ends, dip});
  }
};

}  // namespace

const Surface& globe_surface() {
  static const Globe globe;
  return globe;
}

}  // namespace varve::spatial
