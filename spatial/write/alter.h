#pragma once

#include <functional>

#include "core/engine.h"
#include "spatial/schema/schema.h"

// Changes to a store's options, indexes and files that leave its features as they are.

namespace varve::spatial {

/// Gives a store the schema that `change` makes of its present one, in one transaction. Indexes
/// that are new, or whose entries would differ, are built from the features.
void alter(core::Engine& engine, const std::function<Schema(const Schema&)>& change);

/// Rewrites the store in the newest format version. Returns false if it has that already.
bool upgrade(core::Engine& engine);

/// Merges each tree into one run, and drops erased and replaced entries.
void compact(core::Engine& engine);

}  // namespace varve::spatial
