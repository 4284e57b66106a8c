#pragma once

#include <memory>

#include "datasets/pipeline/feature_source.h"
#include "varve/arrow.h"

namespace varve::datasets::arrow {

/// What errors and warnings call a stream, in place of a file's name.
inline constexpr const char* stream_name = "the Arrow stream";

/// Reads the rows of a stream as features. The stream and the options must outlive the source.
std::unique_ptr<FeatureSource> open_stream(ArrowArrayStream& stream, const ReadOptions& options);

}  // namespace varve::datasets::arrow
