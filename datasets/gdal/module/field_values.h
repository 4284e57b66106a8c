#pragma once

#include <ogr_feature.h>

#include "datasets/gdal/module.h"
#include "datasets/gdal/module/text_decoder.h"

namespace varve::datasets::gdal {

/// Appends the values of the feature's fields to `record`, and sets its warnings for lossy
/// conversions.
void read_values(const OGRFeature& feature, Record& record,
                 const TextDecoder& decoder = TextDecoder());

}  // namespace varve::datasets::gdal
