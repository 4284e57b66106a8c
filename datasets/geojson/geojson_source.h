#pragma once

#include <memory>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

// GeoJSON is read in two stages. `FeatureCutter` scans the file in order, and cuts out the text of
// each feature by matching brackets. Parallel tasks then parse the texts (feature_parser.h), using
// `GeoJsonReader` (geojson_object.h) for each object. geojson_writer.h goes the other way.

namespace varve::datasets {

/// Reads any sequence of feature collections, features, bare geometries and arrays of features.
/// Memory use depends on the largest feature, not on the size of the file.
std::unique_ptr<FeatureSource> open_geojson(InputFile file, const ReadOptions& options);

}  // namespace varve::datasets
