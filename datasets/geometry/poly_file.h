#pragma once

#include <string_view>

#include "varve/geometry.h"

// The polygon filter files of Osmosis and osmium-tool, which Geofabrik publishes beside each
// extract. After a line with a name come the rings, and then END. A ring is a line with a name,
// which starts with ! for a hole; a longitude and a latitude on each line; and END.

namespace varve::datasets {

/// Whether the text is meant as such a file, though it may be cut short.
bool is_poly_text(std::string_view text);

/// Gives a polygon, or a collection of polygons, which may overlap. Throws `invalid_input`, with
/// the line.
Geometry parse_poly(std::string_view text);

}  // namespace varve::datasets
