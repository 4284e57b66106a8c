#pragma once

#include <memory>

#include "core/tree/merge_filter.h"
#include "core/tree/tree_kind.h"
#include "rtree/entry/comparator.h"
#include "rtree/entry/partitioner.h"

namespace varve::rtree {

/// The tree kind that indexes boxes. `put_entry` writes to it, and `WindowSearch` reads it.
///
/// Without a partitioner a merge writes one component. A merge filter is given the ids of the
/// entries.
std::shared_ptr<const core::TreeKind> rtree_kind(
    const Comparator& comparator, std::shared_ptr<const Partitioner> partitioner = nullptr,
    core::MergeFilter merge_filter = {});

}  // namespace varve::rtree
