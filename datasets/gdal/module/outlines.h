#pragma once

#include <ogr_geometry.h>

#include "varve/geometry.h"

namespace varve::datasets::gdal {

/// Converts a geometry. Curves are linearized, TINs and polyhedral surfaces become multipolygons,
/// and M values are dropped.
Outline outline_of(const OGRGeometry& geometry);

/// Doubles the point of every one-point line, to make it a valid line. Returns whether there was
/// any.
bool repeat_lone_points(Outline& outline);

}  // namespace varve::datasets::gdal
