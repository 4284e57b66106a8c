#pragma once

#include <cstdint>

#include "rtree/entry/boxes.h"
#include "varve/geometry.h"

namespace varve::spatial {

/// A piece of a shape's outline. A point is an edge of no length.
struct Edge {
  const Point* from;
  const Point* to;
  std::uint32_t polygon;  ///< Counted from one; zero for a line or a point.

  Box box() const {
    return rtree::unite({from->x, from->y, from->x, from->y}, {to->x, to->y, to->x, to->y});
  }
};

/// Where a box lies with regard to a shape.
enum class Location : std::uint8_t {
  outside,  ///< They do not meet.
  across,   ///< It meets a point, a line or a ring.
  inside,   ///< It lies in the interior of a polygon.
};

}  // namespace varve::spatial
