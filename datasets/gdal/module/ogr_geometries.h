#pragma once

#include <ogr_geometry.h>

#include <memory>

#include "varve/geometry.h"

namespace varve::datasets::gdal {

/// Returns null for a null geometry. If any point has a Z, the other points get a Z of zero.
std::unique_ptr<OGRGeometry> ogr_geometry_of(const Outline& outline);

}  // namespace varve::datasets::gdal
