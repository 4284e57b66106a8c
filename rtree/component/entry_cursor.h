#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "rtree/component/ordered_leaves.h"
#include "rtree/component/packed_tree.h"
#include "rtree/entry/comparator.h"

namespace varve::rtree {

/// Reads every entry of a packed tree, in order. Both arguments must outlive it.
class TreeCursor {
 public:
  TreeCursor(const PackedTree& tree, const Comparator& comparator)
      : tree_(&tree), comparator_(&comparator), leaves_(tree) {}

  bool advance();
  const RankedEntry& entry() const { return entry_; }

 private:
  bool next_leaf();

  const PackedTree* tree_;
  const Comparator* comparator_;
  OrderedLeaves leaves_;
  Leaf leaf_;
  Column<Box> boxes_{};
  Column<std::uint64_t> ranks_{};
  std::uint64_t offset_ = 0;
  std::size_t leaf_size_ = 0;
  std::size_t next_slot_ = 0;
  RankedEntry entry_;
};

/// Takes sorted entries, cancels each negative entry against an equal positive entry, and emits the
/// rest.
template <class Emit>
class Canceller {
 public:
  explicit Canceller(Emit emit) : emit_(std::move(emit)) {}

  /// The entry's id must last until the next call has returned.
  void add(const Entry& entry) {
    if (weight_ != 0 && (entry.id.head != held_.id.head || std::is_neq(compare(entry, held_))))
      finish();
    held_ = entry;
    weight_ += entry.negative ? -1 : 1;
  }

  /// Emits the held entry once for each unit of its net weight. The weight can pass 1 or -1 when
  /// the opposite entry, written between two equal entries, is in a run outside the merge.
  void finish() {
    held_.negative = weight_ < 0;
    for (; weight_ != 0; weight_ += held_.negative ? 1 : -1) emit_(held_);
  }

 private:
  Emit emit_;
  Entry held_;
  std::int64_t weight_ = 0;
};

}  // namespace varve::rtree
