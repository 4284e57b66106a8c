#pragma once

#include <string>

#include "varve/geometry.h"

namespace varve::datasets {

/// A GeoJSON geometry, or `null`. Its numbers read back exactly.
void append_geojson(std::string& out, const Geometry& geometry);

}  // namespace varve::datasets
