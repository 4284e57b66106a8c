#pragma once

#include <span>

#include "core/btree/btree_cursor.h"
#include "core/version/version.h"

// The LSM B+-tree. `btree_kind` plugs it into the engine. Writes collect in a `BTreeMemory`. A
// flush or merge streams entries through `BTreeWriter` into a file of leaves, inner levels and a
// Bloom filter (btree_format.h), which `BTreeComponent` reads in place. `BTreeCursor` merges runs
// for both scans and merges, and the newest entry of each key wins.
//
// This header is the read interface, over a tree's memory components and all of its runs.

namespace varve::core {

/// Looks up a batch of keys, which must be sorted. The values are valid as long as both the version
/// and their lookups.
void find(const TreeView& tree, std::span<Lookup> lookups);

/// Looks up sorted keys in the flushed components only, ignoring the memory components.
void find(const Tree& tree, std::span<Lookup> lookups);

/// Looks up sorted keys in one run.
void find_in_run(const Components& run, std::span<Lookup> lookups);

/// Scans the tree from the key `from`, tombstones included. The version must outlive the cursor.
BTreeCursor scan(const TreeView& tree, const Key& from = {});

}  // namespace varve::core
