#pragma once

#include <memory>

#include "datasets/feature_source.h"
#include "datasets/input_file.h"

namespace varve::datasets {

// Both read the file in one pass.
std::unique_ptr<FeatureSource> open_osm_pbf(InputFile file, const ReadOptions& options);
std::unique_ptr<FeatureSource> open_osm_xml(InputFile file, const ReadOptions& options);

}  // namespace varve::datasets
