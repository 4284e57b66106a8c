#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/version/batch.h"
#include "core/version/version.h"
#include "spatial/feature/access.h"
#include "spatial/write/put_counts.h"

// The write path. `WriteBatch::put` (write_batch.cpp) checks a feature and encodes its record.
// `Database::write` hands the batch to `core::Engine::write`, which calls `compose` under the
// writer's lock, appends the entries to the log, and adds them to the memory components. A
// `BulkLoad` calls `compose` in the same way, within a transaction that has no log. alter.h changes
// options and indexes, also in a transaction.

namespace varve::spatial {

/// Turns `operations`, which belong to `source`, into entries for every tree, and adds them to
/// `batch`. Throws `invalid_argument` for coordinates that a geographic store cannot hold.
///
/// The old features are looked up, all at once, if an eager index or a conditional operation needs
/// them, or if `count_since` is given. A put then counts as repeated if it replaces a record of a
/// later sequence number. `applied`, if given, has an element for each operation, which is set to
/// whether that applies.
PutCounts compose(std::span<const Operation> operations, const WriteBatch& source,
                  const core::Version& version, core::Batch& batch,
                  std::optional<std::uint64_t> count_since = std::nullopt,
                  std::vector<bool>* applied = nullptr);

}  // namespace varve::spatial
