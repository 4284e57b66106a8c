#pragma once

#include <memory>

#include "core/btree/entry.h"
#include "core/btree/histogram.h"
#include "core/btree/leaf_group.h"
#include "core/tree/merge_filter.h"
#include "core/tree/tree_kind.h"
#include "core/version/version.h"

namespace varve::core {

struct BTreeTraits {
  /// The size that policies count for a value; if null, its length. This keeps a policy's decisions
  /// independent of how well values happen to compress.
  std::uint64_t (*size_of_value)(const Entry& entry) = nullptr;

  /// Whether merges cut their output into components of about a flush's size, even when the merge
  /// form does not require it.
  bool is_partitioned = false;

  /// If set, cuts the output of every flush and merge into components of at most about `part_size`.
  KeyPartitioner partitioner = nullptr;
  std::uint64_t part_size = 0;

  MergeFilter merge_filter = {};

  // At most one of these two may be set. Format version 1 ignores both.
  std::unique_ptr<GroupPacker> (*new_packer)() = nullptr;
  bool compresses_leaves = false;

  std::uint64_t size_of(const Entry& entry) const {
    return entry.value && size_of_value != nullptr ? entry.key.size() + size_of_value(entry)
                                                   : entry.size();
  }
};

/// The tree kind that maps keys to values. The newest entry of a key wins, and the components of a
/// run are disjoint and in key order. Write with `put_entry`, and read with btree.h.
std::shared_ptr<const TreeKind> btree_kind(BTreeTraits traits = {});

/// Returns the entries of a B+-tree's memory components, tombstones included, as components of the
/// newest format that lie in memory, newest first. They are made on first use, and later calls pack
/// only the entries that are new.
Components packed_memory(const TreeView& tree);

}  // namespace varve::core
