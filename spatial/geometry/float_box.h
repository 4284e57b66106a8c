#pragma once

#include <array>

#include "rtree/entry/boxes.h"

namespace varve::spatial {

/// A box rounded outward to floats: west, south, east and north.
using FloatBox = std::array<float, 4>;

inline FloatBox float_box_of(const Box& box) {
  return {rtree::round_down(box.west), rtree::round_down(box.south), rtree::round_up(box.east),
          rtree::round_up(box.north)};
}

}  // namespace varve::spatial
