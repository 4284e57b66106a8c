#pragma once

#include <ogr_spatialref.h>

#include <memory>
#include <string>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// For coordinates in the order that `system` has been told that its data has.
std::unique_ptr<Projection> projection_from(const OGRSpatialReference& system);

/// For coordinates with x or longitude first, whatever order the system's authority has.
std::unique_ptr<Projection> projection_from(const std::string& name);

}  // namespace varve::datasets::gdal
