#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/batch.h"
#include "core/version.h"
#include "spatial/access.h"
#include "spatial/bulk_load.h"

namespace varve::spatial {

/// Some operations of a `WriteBatch`, with the bytes that they point into.
struct Changes {
  std::span<const detail::Access::Operation> operations;
  std::string_view records;
};

/// Turns changes to features into entries for every tree.
///
/// This is eager maintenance: the old features are looked up, all at once, and the index gets a
/// negative entry for each box that goes. What was written after the sequence number
/// `since` counts as repeated when it is replaced.
PutCounts compose(const Changes& changes, const core::Version& version, core::Batch& batch,
                  std::uint64_t since = 0);

}  // namespace varve::spatial
