#pragma once

#include <ogr_feature.h>

#include <string>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// Appends the values of the feature's fields to `record`, and sets its warnings for lossy
/// conversions.
void read_values(const OGRFeature& feature, Record& record);

/// Returns `text` as UTF-8, decoding it as Windows-1252 if it is not valid UTF-8. GDAL passes bytes
/// through unchanged when a file declares no encoding.
std::string as_utf8(const char* text);

}  // namespace varve::datasets::gdal
