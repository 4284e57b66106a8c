#pragma once

#include <memory>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Reads feature collections, features, bare geometries and arrays of features, any number of them
/// one after another, in memory that follows the largest feature and not the file.
std::unique_ptr<FeatureSource> open_geojson(InputFile file, const ReadOptions& options);

}  // namespace varve::datasets
