#pragma once

#include <memory>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Reads one layer, and takes the file over. Null, with the file left, if GDAL does not know its
/// format.
std::unique_ptr<FeatureSource> open_with_gdal(InputFile& file, const ReadOptions& options);

}  // namespace varve::datasets
