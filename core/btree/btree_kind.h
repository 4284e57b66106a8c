#pragma once

#include <memory>

#include "core/btree/entry.h"
#include "core/btree/histogram.h"
#include "core/tree/merge_filter.h"
#include "core/tree/tree_kind.h"

namespace varve::core {

struct BTreeTraits {
  /// What a value adds to the size of a run, if that is not its length: a policy should not see
  /// how well it happens to compress.
  std::uint64_t (*size_of_value)(std::string_view value) = nullptr;

  /// Whether merges cut their output into components of a flush's size, even if they need not.
  bool is_partitioned = false;

  /// If there is one, it cuts every run into components of at most about `part_size`.
  KeyPartitioner partitioner = nullptr;
  std::uint64_t part_size = 0;

  MergeFilter merge_filter = {};

  std::uint64_t size_of(const Entry& entry) const {
    return entry.value && size_of_value != nullptr ? entry.key.size() + size_of_value(*entry.value)
                                                   : entry.size();
  }
};

/// The tree kind that maps keys to values. The newest entry of a key wins, and the components of a
/// run lie side by side in key order. `put_entry` writes to it, and btree.h reads it.
std::shared_ptr<const TreeKind> btree_kind(BTreeTraits traits = {});

}  // namespace varve::core
