#include "spatial/geometry/degrees.h"

#include <fmt/core.h>

#include <cmath>

namespace varve::spatial {
namespace {

/// Real files have latitudes a rounding error past the poles.
constexpr double max_latitude = 90.0001;

double farther(double a, double b) { return std::abs(a) > std::abs(b) ? a : b; }

}  // namespace

std::optional<std::string> why_not_degrees(const Box& bounds, std::string_view remedy) {
  const double x = farther(bounds.west, bounds.east);
  const double y = farther(bounds.south, bounds.north);
  if (std::abs(x) <= turn && std::abs(y) <= max_latitude) return std::nullopt;
  const bool bad_x = std::abs(x) > turn;
  const bool swapped = std::abs(x) <= max_latitude && std::abs(y) <= half_turn;
  return fmt::format("the coordinate {}, which is not a {}; {}{}", bad_x ? x : y,
                     bad_x ? "longitude" : "latitude",
                     swapped ? "longitude comes first, so the two may be swapped; " : "", remedy);
}

}  // namespace varve::spatial
