#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "rtree/entry/boxes.h"
#include "spatial/geometry/orientation.h"

namespace varve::spatial {

inline Box box_of(const Vertex& vertex) { return {vertex.x, vertex.y, vertex.x, vertex.y}; }

/// A straight piece of a line or a ring. A point of a geometry is an edge of no length.
struct Edge {
  Vertex from;
  Vertex to;

  /// The polygon whose ring this is, counted from 1 within the geometry; 0 for a line or a point.
  std::uint32_t polygon = 0;

  bool starts_line = false;  ///< `from` is the first point of a line string.
  bool ends_line = false;    ///< `to` is the last point of a line string.

  bool is_point() const { return from == to; }
  Box box() const {
    return {std::min(from.x, to.x), std::min(from.y, to.y), std::max(from.x, to.x),
            std::max(from.y, to.y)};
  }

  // These tests are exact. A box may have infinite sides.
  bool holds(const Vertex& vertex) const {
    return rtree::meet(box(), box_of(vertex)) && side_of(from, to, vertex) == 0;
  }
  bool meets(const Box& other) const { return !is_beside(other) && line_meets(other); }
  bool meets(const Edge& other) const {
    return !is_beside(other.box()) &&
           side_of(from, to, other.from) * side_of(from, to, other.to) <= 0 &&
           side_of(other.from, other.to, from) * side_of(other.from, other.to, to) <= 0;
  }

  /// Whether its own box misses this one, as that of most edges in a scan does.
  bool is_beside(const Box& other) const {
    return std::max(from.x, to.x) < other.west || std::min(from.x, to.x) > other.east ||
           std::max(from.y, to.y) < other.south || std::min(from.y, to.y) > other.north;
  }

  /// For a box that the edge is not beside.
  bool line_meets(const Box& other) const;

  /// Whether a ray to the east crosses this edge. The ray starts an infinitesimal step east of
  /// `start`, and a far smaller step north, so it passes through no vertex and starts on no edge.
  bool crosses_ray_from(const Vertex& start) const {
    const bool goes_north = to.y > start.y;
    if ((from.y > start.y) == goes_north) return false;
    if (from.x > start.x && to.x > start.x) return true;
    return side_of(from, to, start) == (goes_north ? 1 : -1);
  }
};

/// The even-odd rule: a place is inside a polygon if a ray from it crosses the polygon's rings an
/// odd number of times, and inside a geometry if it is inside any of its polygons.
class EvenOdd {
 public:
  /// Notes that an edge of this polygon is crossed. The edges of lines, with 0, change nothing.
  void cross(std::uint32_t polygon);

  bool is_inside() const { return !odd_.empty(); }
  void clear() { odd_.clear(); }

 private:
  std::vector<std::uint32_t> odd_;  // The polygons that have been crossed an odd number of times.
};

/// The next level of a tree of boxes: one box around each `fanout` of these, in order.
std::vector<Box> boxes_of_groups(const std::vector<Box>& boxes, std::size_t fanout);

/// Where a box lies with regard to a shape.
enum class Location : std::uint8_t {
  outside,  ///< They do not meet.
  across,   ///< The box meets a point, a line or a ring.
  inside,   ///< The box lies in the interior of a polygon.
};

}  // namespace varve::spatial
