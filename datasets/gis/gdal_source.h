#pragma once

#include <memory>
#include <string>
#include <vector>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

// Adapts a `LayerReader` of the GDAL module (gdal/module.h) to a `FeatureSource`. Records are read
// and reprojected in order, and parallel tasks turn them into features with JSON properties, as
// layer_fields.h has found that they should be.

namespace varve::datasets {

// GDAL also reads zip files for the formats that varve reads itself.
std::vector<std::string> zip_members(InputFile& zip);
InputFile unzipped(InputFile& zip, const std::string& member);

/// Opens the layers that the options name, and moves `file` into the source. If GDAL does not
/// recognize the format, returns null and leaves `file` with the caller.
std::unique_ptr<FeatureSource> open_with_gdal(InputFile& file, const ReadOptions& options);

}  // namespace varve::datasets
