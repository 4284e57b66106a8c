#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

#include "varve/box.h"

// Boxes here always have west <= east. A higher layer splits a window that crosses the
// antimeridian.

namespace varve::rtree {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Meets nothing, and changes nothing that it is united with.
inline constexpr Box no_box{infinity, infinity, -infinity, -infinity};

inline constexpr Box everywhere{
    -std::numeric_limits<double>::max(), -std::numeric_limits<double>::max(),
    std::numeric_limits<double>::max(), std::numeric_limits<double>::max()};

inline bool is_point(const Box& box) { return box.west == box.east && box.south == box.north; }

inline bool meet(const Box& a, const Box& b) {
  return a.west <= b.east && b.west <= a.east && a.south <= b.north && b.south <= a.north;
}

inline bool covers(const Box& outer, const Box& inner) {
  return outer.west <= inner.west && inner.east <= outer.east && outer.south <= inner.south &&
         inner.north <= outer.north;
}

inline Box unite(const Box& a, const Box& b) {
  return {std::min(a.west, b.west), std::min(a.south, b.south), std::max(a.east, b.east),
          std::max(a.north, b.north)};
}

/// Returns the intersection of two boxes, which must meet.
inline Box clipped(const Box& box, const Box& to) {
  return {std::max(box.west, to.west), std::max(box.south, to.south), std::min(box.east, to.east),
          std::min(box.north, to.north)};
}

/// Halving first cannot overflow, but it can lose the last bit of the smallest numbers.
inline double middle(double low, double high) {
  return std::clamp(low / 2 + high / 2, low, std::max(low, high));
}

inline double centre_x(const Box& box) { return middle(box.west, box.east); }
inline double centre_y(const Box& box) { return middle(box.south, box.north); }

/// The greatest float that is at most `value`.
inline float round_down(double value) {
  constexpr float most = std::numeric_limits<float>::max();
  const auto nearest = static_cast<float>(std::clamp<double>(value, -most, most));
  // One step down is one step of the bits, away from zero if the sign is set. It is needed half of
  // the time, so a branch would be mispredicted.
  const auto bits = std::bit_cast<std::uint32_t>(nearest);
  const std::uint32_t step = 2 * (bits >> 31) - 1;
  return std::bit_cast<float>(bits + step * static_cast<std::uint32_t>(nearest > value));
}

/// The least float that is at least `value`.
inline float round_up(double value) { return -round_down(-value); }

}  // namespace varve::rtree
