#include "rtree/component/entry_cursor.h"

namespace varve::rtree {

bool TreeCursor::advance() {
  if (next_slot_ == leaf_size_ && !next_leaf()) return false;
  entry_ = {ranks_[next_slot_], {boxes_[next_slot_], leaf_.id(next_slot_), tree_->negative()}};
  ++next_slot_;
  return true;
}

bool TreeCursor::next_leaf() {
  const auto found =
      leaves_.next([](const InnerNode& /*node*/, std::size_t /*slot*/) { return true; });
  if (!found) return false;
  const std::uint64_t offset = tree_->leaf_offset(found->address);
  if (leaf_size_ > 0) tree_->file().pass(offset_, offset - offset_);
  offset_ = offset;
  leaf_ = tree_->leaf(found->address);
  leaf_size_ = found->entries;
  // Rank the whole leaf in one loop, so that the processor can overlap the computations.
  for (std::size_t slot = 0; slot < leaf_size_; ++slot) {
    boxes_[slot] = leaf_.box(slot);
    ranks_[slot] = comparator_->rank(boxes_[slot]);
  }
  next_slot_ = 0;
  return true;
}

}  // namespace varve::rtree
