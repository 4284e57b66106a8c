#pragma once

#include <string>

#include "varve/geometry.h"

namespace varve::datasets {

/// Appends a GeoJSON geometry, or `null`. Coordinates round-trip exactly.
void append_geojson(std::string& out, const Geometry& geometry);

}  // namespace varve::datasets
