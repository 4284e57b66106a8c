#pragma once

#include "core/tree/merge_filter.h"
#include "core/version/layout.h"

namespace varve::core {

/// See `TreeKind::dead_share`. An entry is dead if it is a tombstone, if a newer run has its key,
/// or if the filter, which may be null, drops it.
double dead_share_of_btree(std::span<const Run> runs, const Layout& layout, std::uint64_t samples,
                           const MergeFilter& filter);

/// Roughly, the share of the runs' bytes whose keys the memory component has too. It reads few
/// pages, since each closing asks.
double share_shadowed_by(MemoryView memory, std::span<const Run> runs);

}  // namespace varve::core
