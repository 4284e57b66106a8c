#include "spatial/geometry/degrees.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace varve::spatial {
namespace {

constexpr double turn = 360;
constexpr double half_turn = 180;

/// Real files have latitudes a rounding error past the poles.
constexpr double max_latitude = 90.0001;

double farther(double a, double b) { return std::abs(a) > std::abs(b) ? a : b; }

/// The x beyond 180 for which x - 360 lies in the box. That subtraction is exact there, so it can
/// tell which way the addition has rounded.
Box eastern_image(const Box& box) {
  double west = box.west + turn;
  double east = box.east + turn;
  if (west - turn < box.west) west = std::nextafter(west, rtree::infinity);
  if (east - turn > box.east) east = std::nextafter(east, -rtree::infinity);
  return {std::max(west, std::nextafter(half_turn, turn)), box.south, east, box.north};
}

/// The part of a box from 180 on, shifted by -360.
Box brought_back(const Box& box) {
  return {std::max(box.west, half_turn) - turn, box.south, box.east - turn, box.north};
}

Box mirrored(const Box& box) { return {-box.east, box.south, -box.west, box.north}; }

void add_with_images(rtree::Window& window, const Box& box, const Box& data) {
  const auto add = [&](const Box& part) {
    if (part.west <= part.east) window.add(part);
  };
  add(box);
  if (data.east > half_turn) add(eastern_image(box));
  if (data.west < -half_turn) add(mirrored(eastern_image(mirrored(box))));
}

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

rtree::Window unwrap(const Box& box, const Box& data) {
  Box wrapped = box;
  if (box.west > box.east) {  // It may be written in 0..360 or -360..0.
    if (wrapped.west > half_turn) wrapped.west -= turn;
    if (wrapped.east < -half_turn) wrapped.east += turn;
    if (box.east > half_turn) wrapped.east -= turn;
    if (box.west < -half_turn) wrapped.west += turn;
  }
  rtree::Window window;
  if (wrapped.west <= wrapped.east) {
    add_with_images(window, wrapped, data);
    if (wrapped.east > half_turn) add_with_images(window, brought_back(wrapped), data);
    if (wrapped.west < -half_turn)
      add_with_images(window, mirrored(brought_back(mirrored(wrapped))), data);
  } else {
    add_with_images(window, {wrapped.west, box.south, half_turn, box.north}, data);
    add_with_images(window, {-half_turn, box.south, wrapped.east, box.north}, data);
  }
  return window;
}

}  // namespace varve::spatial
