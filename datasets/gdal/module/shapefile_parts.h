#pragma once

#include "datasets/gdal/module/data_sets.h"

namespace varve::datasets::gdal {

/// Warns if a Shapefile has no .dbf file, and throws if the .dbf file has a different number of
/// rows than there are shapes. GDAL reports neither.
void check_shapefile_parts(DataSet& set);

}  // namespace varve::datasets::gdal
