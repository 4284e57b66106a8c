#pragma once

#include <cstdint>
#include <functional>

#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Takes a batch, and how far into the file the reading was when its task was cut out.
using BatchSink = std::function<void(FeatureBatch batch, std::uint64_t bytes_read)>;

/// Reads `source` in order, runs its tasks in parallel, and hands their batches to `store` in
/// order, one at a time. It returns once all are stored, or throws the failure that is first in the
/// file.
void run_pipeline(FeatureSource& source, const BatchSink& store);

}  // namespace varve::datasets
