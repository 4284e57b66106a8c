#include "spatial/refiners/window.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "spatial/geometry/degrees.h"
#include "spatial/text/errors.h"

namespace varve::spatial {
namespace {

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

}  // namespace

rtree::Window window_of(const Box& box, bool is_geographic, const Box& data) {
  const auto refuse = [&](std::string_view cause) {
    throw_invalid_argument(
        fmt::format("the window {},{},{},{} {}", box.west, box.south, box.east, box.north, cause));
  };
  for (const double edge : {box.west, box.south, box.east, box.north}) {
    if (!std::isfinite(edge)) refuse("has an edge that is not a finite number");
  }
  if (box.south > box.north)
    refuse("has its south above its north; the order is west, south, east, north");
  if (is_geographic) return unwrap(box, data);
  if (box.west > box.east)
    refuse("has its west beyond its east, and a planar store has no antimeridian");
  return rtree::Window(box);
}

}  // namespace varve::spatial
