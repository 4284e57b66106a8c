#pragma once

#include <memory>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Reads JSON that is a table and not GeoJSON: an array of records, records one after another, or
/// such an array within the objects of a server's reply. If the first records hold no geometry,
/// returns null and leaves `file` with the caller.
std::unique_ptr<FeatureSource> open_json_records(InputFile& file, const ReadOptions& options);

}  // namespace varve::datasets
