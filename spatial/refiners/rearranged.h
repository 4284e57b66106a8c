#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "varve/box.h"

// Geometries that a query makes for its own use. Each result is an encoded collection, without Z.

namespace varve::spatial {

/// A rectangle for each box or, if the box has no width or no height, a line or a point.
std::string geometry_of_boxes(std::span<const Box> boxes);

/// A copy of the geometry for each shift, moved east by that much.
std::string shifted_copies(std::string_view geometry, std::span<const double> shifts);

/// The same set of points, with its parts and rings in the order of a Hilbert curve. An
/// edge tree is of little use if neighbours in the order of parts lie far apart. Nothing if the
/// geometry has too few parts for that to matter.
std::optional<std::string> with_parts_sorted(std::string_view geometry);

}  // namespace varve::spatial
