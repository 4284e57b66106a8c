#pragma once

#include <cstddef>
#include <functional>

#include "varve/geometry.h"

// Both functions leave longitudes between -180 and 180. A line or a polygon that is cut becomes a
// multi-geometry, and one that is not stays bit for bit. They throw if the outline is not valid.

namespace varve::datasets {

/// Moves all that lies beyond ±180 by a turn, and cuts what passes there.
void cut_at_antimeridian(Outline& outline);

/// How to read an outline whose longitudes all lie between -180 and 180.
struct WrappedEdges {
  /// Is asked about each edge of more than 180°, by the position of its first point in the outline.
  std::function<bool(std::size_t)> crosses_antimeridian;

  /// Whether the longitude of a point at a pole means nothing.
  bool are_poles_points = false;
};

/// Whether two points in a row are more than 180° apart.
bool has_long_edge(const Outline& outline);

/// Cuts the edges that cross the antimeridian. A ring that then goes round the globe is closed over
/// the pole of its own hemisphere.
void cut_wrapped_edges(Outline& outline, const WrappedEdges& edges);

}  // namespace varve::datasets
