#pragma once

#include <ogr_geometry.h>

#include "varve/geometry.h"

namespace varve::datasets::gdal {

/// With curves as short lines, surfaces of patches as multipolygons, and no measures.
Outline outline_of(const OGRGeometry& geometry);

/// Repeats the point of each line that has only one, and says whether there was such a line.
bool repeat_lone_points(Outline& outline);

}  // namespace varve::datasets::gdal
