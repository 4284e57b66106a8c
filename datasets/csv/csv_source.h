#pragma once

#include <memory>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Whether a text file starts as a table with geometry does. Uses nothing of it up.
bool has_csv_header(const InputFile& file, const ReadOptions& options);

/// Reads the file twice: for the types of its columns, and for its features.
std::unique_ptr<FeatureSource> open_csv(InputFile file, const ReadOptions& options);

}  // namespace varve::datasets
