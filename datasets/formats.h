#pragma once

#include <memory>

#include "datasets/feature_source.h"
#include "datasets/input_file.h"
#include "datasets/osm/osm_source.h"

namespace varve::datasets {

/// Chooses a reader by the format that the options name, or else by the content of the file.
std::unique_ptr<FeatureSource> open_source(InputFile file, const ReadOptions& options,
                                           OsmSources& osm);

}  // namespace varve::datasets
