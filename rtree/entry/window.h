#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <span>

#include "rtree/entry/boxes.h"

namespace varve::rtree {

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
    }
    assert(size_ < max_parts);
    parts_[size_++] = box;
  }

  std::span<const Box> parts() const { return {parts_.data(), size_}; }

 private:
  std::array<Box, max_parts> parts_;
  std::size_t size_ = 0;
};

}  // namespace varve::rtree
