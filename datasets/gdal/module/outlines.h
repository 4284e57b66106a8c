#pragma once

#include <ogr_geometry.h>

#include "varve/geometry.h"

namespace varve::datasets::gdal {

/// Converts a geometry. Curves are linearized, TINs and polyhedral surfaces become multipolygons,
/// and M values are dropped.
Outline outline_of(const OGRGeometry& geometry);

}  // namespace varve::datasets::gdal
