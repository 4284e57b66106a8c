#pragma once

#include <span>

#include "core/btree/btree_cursor.h"
#include "core/version/version.h"

// Reading a B+-tree: its memory components and all of its runs.

namespace varve::core {

/// Looks up many keys at once. They must be in order. The values last as long as the version.
void find(const TreeView& tree, std::span<Lookup> lookups);

/// The same, in the flushed components alone.
void find(const Tree& tree, std::span<Lookup> lookups);

/// Reads the tree from a key on, tombstones included. The version must outlive the cursor.
BTreeCursor scan(const TreeView& tree, const Key& from = {});

}  // namespace varve::core
