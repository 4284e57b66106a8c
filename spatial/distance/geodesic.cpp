#include "spatial/distance/geodesic.h"

#include <algorithm>
#include <cmath>
#include <numbers>

// Boost's formula headers lack some includes, so the order matters.
// clang-format off
#include <boost/geometry/core/radius.hpp>
#include <boost/geometry/srs/spheroid.hpp>
#include <boost/geometry/util/math.hpp>
#include <boost/geometry/formulas/karney_inverse.hpp>
#include <boost/geometry/formulas/vincenty_inverse.hpp>
// clang-format on

namespace varve::spatial {
namespace {

constexpr double degree = std::numbers::pi / 180;

/// Up to this difference in latitude and in longitude, `short_distance` is right to 0.1 mm.
constexpr double short_degrees = 0.1;

/// Gauss's mid-latitude formula, which is ten times as fast as Vincenty's. It takes the chord on
/// the ellipsoid's curvatures at the mean latitude, and bends it. All angles are in radians.
double short_distance(double latitude, double north, double east) {
  constexpr double flattened =
      polar_radius * polar_radius / (equatorial_radius * equatorial_radius);
  const double cosine = std::cos(latitude);
  const double scale = 1 / (flattened + (1 - flattened) * cosine * cosine);
  const double x = east * (1 - east * east / 24) * cosine;
  const double y = north * (1 - north * north / 24) * (1 - east * east / 8) * flattened * scale;
  const double square = (x * x + y * y) * scale;
  return equatorial_radius * std::sqrt(square) * (1 + square / 24);
}

}  // namespace

double geodesic_distance(const Point& from, const Point& to) {
  namespace formula = boost::geometry::formula;
  // Boost's formula reads the reduced length uninitialised unless it is asked to compute it.
  using Karney = formula::karney_inverse<double, true, false, false, true>;
  // Vincenty's formula is many times as fast as Karney's, but fails within a degree of the
  // antipode.
  constexpr double antipodal_zone = 3;

  const boost::geometry::srs::spheroid<double> earth(equatorial_radius, polar_radius);
  double east = std::abs(to.x - from.x);
  if (east > 180) east = std::abs(std::remainder(east, 360));
  const double start = std::clamp(from.y, -90.0, 90.0);
  const double end = std::clamp(to.y, -90.0, 90.0);
  if (start == end && (east == 0 || std::abs(end) == 90)) return 0;
  if (east <= short_degrees && std::abs(end - start) <= short_degrees)
    return short_distance((start + end) / 2 * degree, (end - start) * degree, east * degree);

  const double off_antipode = (180 - east) * std::cos(start * degree);
  if (std::abs(start + end) < antipodal_zone && off_antipode < antipodal_zone) {
    // The formula takes degrees in Boost 1.74, and radians in later releases.
    static const double unit =
        Karney::apply(0.0, 0.0, 1.0, 0.0, earth).distance < equatorial_radius / 2 ? 1 : degree;
    return Karney::apply(0.0, start * unit, east * unit, end * unit, earth).distance;
  }
  const double distance = formula::vincenty_inverse<double, true, false>::apply(
                              0.0, start * degree, east * degree, end * degree, earth)
                              .distance;
  return std::isnan(distance) ? 0 : distance;  // Nearly equal points divide by zero.
}

}  // namespace varve::spatial
