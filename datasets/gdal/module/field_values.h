#pragma once

#include <ogr_feature.h>

#include <string>

#include "datasets/gdal/module.h"

namespace varve::datasets::gdal {

/// Gives a record the values of a feature's fields, and warnings for what could not be kept.
void read_values(const OGRFeature& feature, Record& record);

/// GDAL passes on text as it is where a file names no encoding. What is not UTF-8 is taken as
/// Windows-1252.
std::string as_utf8(const char* text);

}  // namespace varve::datasets::gdal
