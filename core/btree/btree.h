#pragma once

#include <memory>
#include <span>

#include "core/btree/btree_cursor.h"
#include "core/tree_kind.h"
#include "core/version.h"

namespace varve::core {

/// The tree kind that maps keys to values. The newest entry of a key wins, and the components of a
/// run lie side by side in key order. `put_entry` writes to it.
std::shared_ptr<const TreeKind> btree_kind();

/// Looks up many keys at once. They must be in order. The values last as long as the version.
void find(const TreeView& tree, std::span<Lookup> lookups);

/// Reads the whole tree, tombstones included. The version must outlive the cursor.
BTreeCursor scan(const TreeView& tree);

}  // namespace varve::core
