#include "core/btree/btree_cursor.h"

namespace varve::core {
namespace {

/// Key order jumps about in a memory component, so entries are fetched this far ahead.
constexpr std::size_t lookahead = 8;

}  // namespace

RunCursor::RunCursor(MemoryView memory) {
  if (memory.entries == 0) return;
  memory_ = static_cast<const BTreeMemory*>(memory.component);
  order_ = memory_->sorted(memory.entries);
}

bool RunCursor::advance_in_memory() {
  if (next_ == order_.size()) return false;
  if (next_ + 2 * lookahead < order_.size()) {
    memory_->prefetch_item(order_[next_ + 2 * lookahead].position);
    memory_->prefetch_cell(order_[next_ + lookahead].position);
  }
  entry_ = (*memory_)[order_[next_++].position];
  return true;
}

bool RunCursor::advance_on_disk() {
  if (next_ == leaf_.size()) {
    if (components_.empty()) return false;
    const auto& component = static_cast<const BTreeComponent&>(*components_.front());
    component.pass(next_leaf_);
    leaf_ = component.leaf(next_leaf_++);
    next_ = 0;
    if (next_leaf_ == component.leaves()) {
      components_ = components_.subspan(1);
      next_leaf_ = 0;
    }
  }
  entry_ = leaf_[next_++];
  return true;
}

}  // namespace varve::core
