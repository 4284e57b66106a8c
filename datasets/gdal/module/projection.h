#pragma once

#include <ogr_spatialref.h>

#include <memory>
#include <string>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// Not if the coordinates are degrees already, or in no known system.
bool needs_projection(const OGRSpatialReference& system);

/// For coordinates in the order that `system` has been told that its data has. Errors offer `flag`
/// as the way to name another system.
std::unique_ptr<Projection> projection_from(const OGRSpatialReference& system,
                                            const char* flag = "`crs`");

/// For coordinates with x or longitude first, whatever order the system's authority has.
std::unique_ptr<Projection> projection_from(const std::string& name);

}  // namespace varve::datasets::gdal
