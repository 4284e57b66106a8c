#pragma once

#include <span>
#include <vector>

#include "varve/geometry.h"

// Mends the geometries of files. This header builds outlines from lines and rings, and finds which
// rings are holes. antimeridian.h cuts an outline at 180°, and reprojection.h turns one into
// degrees.

namespace varve::datasets {

/// The points of a line or a ring.
using Path = std::vector<Point>;

/// The shell of a polygon, and then its holes.
using Rings = std::vector<Path>;

/// Twice the area of a closed ring; positive if it runs counterclockwise.
double signed_area(std::span<const Point> ring);

/// Sorts closed rings into polygons by the even-odd rule, whichever way they run: a ring inside an
/// odd number of others is a hole. Shells keep their order, and so do the holes of each.
std::vector<Rings> nest_rings(Rings rings);

/// Does that to the rings of a polygon or a multipolygon, and leaves any other outline as it is.
/// Throws if the outline is not valid.
void nest_rings(Outline& outline);

/// Makes shells run counterclockwise and holes clockwise, as RFC 7946 asks.
void orient_rings(Outline& outline);

/// Repeats the first point if the last is not the same. Returns whether it did.
bool close_ring(Path& ring);

void append_point(Outline& outline, const Point& point);
void append_line(Outline& outline, std::span<const Point> points);
void append_polygon(Outline& outline, const Rings& rings);

// Each appends a multi-geometry, unless there is just one element.
void append_lines(Outline& outline, const std::vector<Path>& lines);
void append_polygons(Outline& outline, const std::vector<Rings>& polygons);

/// Appends a part that holds the next `size` parts.
void append_container(Outline& outline, GeometryType type, std::size_t size);

}  // namespace varve::datasets
