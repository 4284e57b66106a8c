#pragma once

#include <ogr_geometry.h>

#include "varve/geometry.h"

namespace varve::datasets::gdal {

/// With curves as short lines, surfaces of patches as multipolygons, and no measures.
Outline outline_of(const OGRGeometry& geometry);

}  // namespace varve::datasets::gdal
