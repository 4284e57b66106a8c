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

double geodesic_distance(const Point& from, const Point& to) {
  namespace formula = boost::geometry::formula;
  // Boost's formula reads the reduced length uninitialised unless it is asked to compute it.
  using Karney = formula::karney_inverse<double, true, false, false, true>;
  constexpr double degree = std::numbers::pi / 180;
  // Vincenty's formula is many times as fast as Karney's, but fails within a degree of the
  // antipode.
  constexpr double antipodal_zone = 3;

  const boost::geometry::srs::spheroid<double> earth(equatorial_radius, polar_radius);
  const double east = std::abs(std::remainder(to.x - from.x, 360));
  const double start = std::clamp(from.y, -90.0, 90.0);
  const double end = std::clamp(to.y, -90.0, 90.0);
  if (start == end && (east == 0 || std::abs(end) == 90)) return 0;

  const double off_antipode = (180 - east) * std::cos(start * degree);
  if (std::abs(start + end) < antipodal_zone && off_antipode < antipodal_zone)
    return Karney::apply(0.0, start, east, end, earth).distance;
  const double distance = formula::vincenty_inverse<double, true, false>::apply(
                              0.0, start * degree, east * degree, end * degree, earth)
                              .distance;
  return std::isnan(distance) ? 0 : distance;  // Nearly equal points divide by zero.
}

}  // namespace varve::spatial
