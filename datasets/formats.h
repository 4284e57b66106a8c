#pragma once

#include <memory>

#include "datasets/feature_source.h"
#include "datasets/input_file.h"

namespace varve::datasets {

/// Chooses a reader by the content of the file, whatever its name.
std::unique_ptr<FeatureSource> open_source(InputFile file, const ReadOptions& options);

}  // namespace varve::datasets
