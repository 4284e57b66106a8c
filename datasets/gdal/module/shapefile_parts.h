#pragma once

#include "datasets/gdal/module/data_sets.h"

namespace varve::datasets::gdal {

/// GDAL says nothing if a Shapefile has no table, or one with another number of rows than it has
/// shapes. The first gets a warning here, and the second throws.
void check_shapefile_parts(DataSet& set);

}  // namespace varve::datasets::gdal
