#pragma once

#include "datasets/pipeline/feature_source.h"
#include "spatial/write/bulk_load.h"

namespace varve::datasets {

/// Settles, at the start of a load, which options decide the OSM features of an updatable store.
///
/// A load that makes the store updatable, or replaces all that it holds, saves the options that it
/// was given. Every load then gets `updatable`, `all_nodes` and `keep_incomplete` as the store has
/// them. Throws if another load turns on one that the store was made without. Does nothing for a
/// store that neither is nor becomes updatable.
void settle_saved_options(spatial::BulkLoad& load, ReadOptions& options);

}  // namespace varve::datasets
