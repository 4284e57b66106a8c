#pragma once

#include <cstdint>
#include <functional>

#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Takes a parcel, and how far into the file the reading was when its task was cut out.
using ParcelSink = std::function<void(Parcel parcel, std::uint64_t bytes_read)>;

/// Reads `source` in order, runs its tasks in parallel, and hands their parcels to `store` in
/// order, one at a time. It returns once all are stored, or throws the failure that is first in the
/// file.
void run_pipeline(FeatureSource& source, const ParcelSink& store);

}  // namespace varve::datasets
