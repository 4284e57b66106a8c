#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "spatial/geometry/edge_tree.h"

// What a geometry is like right around one vertex. The edges through the vertex are its spokes, and
// cut its neighbourhood into sectors. A ray cast from the vertex tells of the sector just north of
// east, and turning anticlockwise from there, each spoke of a ring is one more crossing.

namespace varve::spatial {

/// Just beside a way that leaves a vertex.
enum class Side : std::uint8_t { left, right };

/// Notes as crossed every spoke between the start of a ray from `centre` and one side of the way to
/// `toward`. That turns the ray's crossings into those of that side, and the other way round.
/// `edges` must include all of the geometry's that pass through `centre`.
void cross_spokes(std::span<const Edge> edges, const Vertex& centre, const Vertex& toward,
                  Side side, EvenOdd& crossings);

/// The parts of the plane that a geometry makes, as in the Simple Features standard.
enum class Part : std::uint8_t {
  exterior,
  boundary,        ///< Of the area, or an end of an odd number of lines.
  lower_interior,  ///< On a line or a point, and not in the area.
  area_interior,
};

/// Tells in which part of a geometry a vertex lies. Where the geometry's parts overlap, the area
/// counts before the lines, and the lines before the points. For one thread at a time.
class VertexLocator {
 public:
  Part locate(EdgeTree& shape, const Vertex& vertex);

 private:
  bool is_inside_on_every_side(const Vertex& vertex);

  // All are kept for their memory.
  std::vector<Edge> edges_;
  std::vector<Edge> spokes_;
  EvenOdd ray_;
};

}  // namespace varve::spatial
