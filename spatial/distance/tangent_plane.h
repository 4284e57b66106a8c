#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "spatial/distance/geodesic.h"

namespace varve::spatial {

/// Measures as if a degree were everywhere as long as it is at one point of the ellipsoid, its
/// origin. That needs no trigonometry, and close to the origin it is nearly right. Points are given
/// in degrees east and north of the origin.
class TangentPlane {
 public:
  /// Takes the cosine of the origin's latitude.
  explicit TangentPlane(double cosine) {
    constexpr double flattened =
        polar_radius * polar_radius / (equatorial_radius * equatorial_radius);
    const double scale = 1 / (flattened + (1 - flattened) * cosine * cosine);
    const double degree = equatorial_radius * std::sqrt(scale) * std::numbers::pi / 180;
    east_ = degree * cosine;
    north_ = degree * flattened * scale;
    // For each radian towards the pole, a degree of longitude loses tan(latitude) of its length.
    // The constant covers the terms of higher order, and the change in a degree of latitude.
    shrinking_ = (std::sqrt(1 - cosine * cosine) / cosine + 0.1) / least_radius;
  }

  double distance_to(const Point& point) const {
    const double x = point.x * east_;
    const double y = point.y * north_;
    return std::sqrt(x * x + y * y);
  }

  /// How far along the edge from `a` to `b` its nearest point lies, from 0 to 1.
  double nearest_share(const Point& a, const Point& b) const {
    const double x = (b.x - a.x) * east_;
    const double y = (b.y - a.y) * north_;
    const double square = x * x + y * y;
    return square > 0 ? std::clamp(-(a.x * east_ * x + a.y * north_ * y) / square, 0.0, 1.0) : 0;
  }

  /// A lower bound on the true distance of all that is at least this far away in the plane. Nothing
  /// if that is too far for the bound to be close.
  std::optional<double> at_least(double distance) const {
    constexpr double greatest_loss = 0.002;
    const double loss = shrinking_ * distance;
    if (!(loss < greatest_loss)) return std::nullopt;
    return std::max(distance * (1 - loss) - geodesic_error, 0.0);
  }

  /// Whether the point of an edge that is nearest in the plane, at this distance, is truly within
  /// 0.1 mm of being the nearest. It holds up to about a kilometre.
  bool finds_nearest(double distance) const {
    const double loss = shrinking_ * (distance + 1);
    return (distance + 1) * loss * loss < 4e-5;
  }

 private:
  double east_;       // Metres in a degree of longitude,
  double north_;      // and in one of latitude.
  double shrinking_;  // The greatest share that either loses with each metre from the origin.
};

}  // namespace varve::spatial
