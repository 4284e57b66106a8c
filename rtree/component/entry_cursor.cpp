#include "rtree/component/entry_cursor.h"

#include <algorithm>

namespace varve::rtree {

bool TreeCursor::advance() {
  if (next_slot_ == leaf_size_ && !next_leaf()) return false;
  entry_ = {ranks_[next_slot_], {boxes_[next_slot_], leaf_.id(next_slot_), tree_->negative()}};
  ++next_slot_;
  return true;
}

bool TreeCursor::next_leaf() {
  while (!pending_.empty()) {
    const Subtree subtree = pending_.back();
    pending_.pop_back();
    if (subtree.height == 0) {
      const std::uint64_t offset = tree_->leaf_offset(subtree.address);
      if (leaf_size_ > 0) tree_->file().pass(offset_, offset - offset_);
      offset_ = offset;
      leaf_ = tree_->leaf(subtree.address);
      leaf_size_ = std::min<std::size_t>(subtree.count, leaf_capacity);
      // Rank the whole leaf in one loop, so that the processor can overlap the computations.
      for (std::size_t slot = 0; slot < leaf_size_; ++slot) {
        boxes_[slot] = leaf_.box(slot);
        ranks_[slot] = comparator_->rank(boxes_[slot]);
      }
      next_slot_ = 0;
      return true;
    }
    const InnerNode& node = tree_->node(subtree.address);
    for (std::size_t slot = fanout; slot-- > 0;) {
      if (node.count[slot] > 0)
        pending_.push_back({node.child[slot], subtree.height - 1, node.count[slot]});
    }
  }
  return false;
}

}  // namespace varve::rtree
