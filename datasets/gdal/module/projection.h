#pragma once

#include <ogr_spatialref.h>

#include <memory>
#include <string>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// False if `system` is WGS 84 already, or is undefined.
bool needs_projection(const OGRSpatialReference& system);

/// Creates a projection that follows the axis mapping set on `system`. Error messages suggest
/// `flag` as the way to name another system.
std::unique_ptr<Projection> projection_from(const OGRSpatialReference& system,
                                            const char* flag = "`crs`");

/// The system of a code, WKT or a PROJ string, with x or longitude first. Throws if it is unknown.
OGRSpatialReference system_named(const std::string& name);

/// Creates a projection that takes x or longitude first, whatever axis order the authority defines.
std::unique_ptr<Projection> projection_from(const std::string& name);

}  // namespace varve::datasets::gdal
