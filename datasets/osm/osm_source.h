#pragma once

#include <memory>
#include <string>

#include "datasets/feature_source.h"
#include "datasets/input_file.h"

namespace varve::datasets {

/// Reads an OSM file in one pass. `format` is `pbf`, `osm` or `osm.bz2`.
std::unique_ptr<FeatureSource> open_osm(InputFile file, const std::string& format,
                                        const ReadOptions& options);

}  // namespace varve::datasets
