#pragma once

#include <algorithm>
#include <array>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>

#include "core/base/scaling.h"
#include "rtree/entry/boxes.h"

namespace varve::rtree {

/// A box for testing scaled coordinates. Its edges are the nearest scaled numbers that lie outside
/// the exact box, since vector code compares integers only by "greater than".
struct ScaledBox {
  ScaledBox() = default;

  explicit ScaledBox(const Box& box)
      : before_west(before(box.west)),
        before_south(before(box.south)),
        after_east(-before(-box.east)),
        after_north(-before(-box.north)) {}

  std::int64_t before_west = 0;
  std::int64_t before_south = 0;
  std::int64_t after_east = 0;
  std::int64_t after_north = 0;

 private:
  static std::int64_t before(double edge) {
    const double near = std::clamp(edge, -2 * core::max_scaled, 2 * core::max_scaled);
    const std::int64_t nearest = core::scaled(near);
    return nearest - (core::unscaled(nearest) >= near ? 1 : 0);
  }
};

/// The area of a search: a few boxes, no two of which meet.
class Window {
 public:
  /// A window has up to two boxes, one on each side of the antimeridian, and each box has copies
  /// shifted by 360 degrees for data beyond 180 and beyond -180. A box that reaches beyond both
  /// limits covers all that it wraps onto, and so needs no more parts.
  static constexpr std::size_t max_parts = 6;

  Window() = default;
  explicit Window(const Box& box) { add(box); }

  /// Adds a box, and unites it with any part that it meets. Boxes that meet must have the same
  /// south and north, so that their union is a box.
  void add(Box box) {
    for (std::size_t i = size_; i-- > 0;) {
      if (!meet(parts_[i], box)) continue;
      box = unite(parts_[i], box);
      parts_[i] = parts_[--size_];
      scaled_parts_[i] = scaled_parts_[size_];
    }
    assert(size_ < max_parts);
    scaled_parts_[size_] = ScaledBox(box);
    parts_[size_++] = box;
  }

  std::span<const Box> parts() const { return {parts_.data(), size_}; }
  const ScaledBox& scaled_part(std::size_t part) const { return scaled_parts_[part]; }

 private:
  std::array<Box, max_parts> parts_;
  std::array<ScaledBox, max_parts> scaled_parts_;
  std::size_t size_ = 0;
};

}  // namespace varve::rtree
