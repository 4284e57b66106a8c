#pragma once

#include <ogr_geometry.h>

#include <memory>

#include "varve/geometry.h"

namespace varve::datasets::gdal {

/// Null for no geometry. If any point has a Z, the others get one of zero.
std::unique_ptr<OGRGeometry> ogr_geometry_of(const Outline& outline);

}  // namespace varve::datasets::gdal
