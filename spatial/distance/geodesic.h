#pragma once

#include "varve/geometry.h"

namespace varve::spatial {

/// The WGS 84 ellipsoid, in metres.
inline constexpr double equatorial_radius = 6378137;
inline constexpr double polar_radius = equatorial_radius * (1 - 1 / 298.257223563);

/// The radii of curvature at their least and their greatest. A path is no shorter on the ellipsoid
/// than on a sphere of the first, and no longer than on one of the second.
inline constexpr double least_radius = polar_radius * polar_radius / equatorial_radius;
inline constexpr double greatest_radius = equatorial_radius * equatorial_radius / polar_radius;

/// The greatest error of `geodesic_distance`, in metres.
inline constexpr double geodesic_error = 1e-3;

/// The length of the shortest path between two points that are given in degrees.
double geodesic_distance(const Point& from, const Point& to);

}  // namespace varve::spatial
