#pragma once

#include <memory>

#include "core/btree/entry.h"
#include "core/btree/histogram.h"
#include "core/tree/merge_filter.h"
#include "core/tree/tree_kind.h"

namespace varve::core {

struct BTreeTraits {
  /// The size that policies count for a value; if null, its length. This keeps a policy's decisions
  /// independent of how well values happen to compress.
  std::uint64_t (*size_of_value)(std::string_view value) = nullptr;

  /// Whether merges cut their output into components of about a flush's size, even when the merge
  /// form does not require it.
  bool is_partitioned = false;

  /// If set, cuts the output of every flush and merge into components of at most about `part_size`.
  KeyPartitioner partitioner = nullptr;
  std::uint64_t part_size = 0;

  MergeFilter merge_filter = {};

  std::uint64_t size_of(const Entry& entry) const {
    return entry.value && size_of_value != nullptr ? entry.key.size() + size_of_value(*entry.value)
                                                   : entry.size();
  }
};

/// The tree kind that maps keys to values. The newest entry of a key wins, and the components of a
/// run are disjoint and in key order. Write with `put_entry`, and read with btree.h.
std::shared_ptr<const TreeKind> btree_kind(BTreeTraits traits = {});

}  // namespace varve::core
