#pragma once

#include <cstdint>
#include <functional>

#include "datasets/pipeline/feature_source.h"

// An ingest has three stages. A `FeatureSource` reads its file in order, and cuts it into tasks.
// The tasks run in parallel, and each returns a `FeatureBatch`, usually made by a `BatchBuilder`
// with the shared `Reprojector`. The batches are then stored in file order, so the result does not
// depend on the number of threads.

namespace varve::datasets {

/// Receives a batch, and the source's `bytes_read` at the time that the batch's task was created.
using BatchSink = std::function<void(FeatureBatch batch, std::uint64_t bytes_read)>;

/// Reads `source` in order, runs its tasks in parallel, and hands their batches to `store` in
/// order, one at a time. It returns once all are stored, or throws the failure that is first in the
/// file.
void run_pipeline(FeatureSource& source, const BatchSink& store);

}  // namespace varve::datasets
