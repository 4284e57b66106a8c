#pragma once

#include <memory>

#include "core/tree/merge_filter.h"
#include "core/tree/tree_kind.h"
#include "rtree/entry/comparator.h"
#include "rtree/entry/partitioner.h"

// The LSM R-tree. `rtree_kind` plugs it into the engine. entry/ defines entries and their order,
// component/ packs them into immutable trees, merge/ combines components, and search/ answers
// window and nearest queries over all components of a version. A deletion is a negative entry,
// which cancels its positive entry in searches and merges. curve_index/ is a baseline that offers
// the same searches on a B+-tree.

namespace varve::rtree {

/// The tree kind that indexes boxes. Write with `put_entry`, and read with `WindowSearch` or
/// `TreeNearSearch`.
///
/// Without a partitioner, a merge writes one component. `merge_filter`, if set, is called with the
/// ids of the entries.
std::shared_ptr<const core::TreeKind> rtree_kind(
    const Comparator& comparator, std::shared_ptr<const Partitioner> partitioner = nullptr,
    core::MergeFilter merge_filter = {});

}  // namespace varve::rtree
