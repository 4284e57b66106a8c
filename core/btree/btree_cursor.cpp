#include "core/btree/btree_cursor.h"

#include <algorithm>

namespace varve::core {
namespace {

/// Key order jumps about in a memory component, so entries are fetched this far ahead.
constexpr std::size_t lookahead = 8;

/// After this many leaves, a scan starts to release the pages behind it.
constexpr std::uint64_t long_scan = 512;

}  // namespace

RunCursor::RunCursor(const Components& run, const Key& from)
    : components_(std::ranges::lower_bound(run, from, {}, last_key_of), run.end()) {
  if (components_.empty()) return;
  const BTreeComponent& first = as_btree(components_.front());
  if (from <= first.bounds().first()) return;
  next_leaf_ = first.position_of(from);
  read_leaf();
  next_ = leaf_.lower_bound(from);
}

RunCursor::RunCursor(const BTreeMemory& memory, std::span<const Ranked> order, const Key& from)
    : next_(partition_point(0, order.size(),
                            [&](std::size_t i) {
                              return order[i].rank != from.head
                                         ? order[i].rank < from.head
                                         : memory[order[i].position].key < from;
                            })),
      memory_(&memory),
      order_(order) {}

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
    // A short range, which may well be read again, keeps its pages.
    if (leaves_read_ >= long_scan) as_btree(components_.front()).pass(next_leaf_);
    read_leaf();
  }
  entry_ = leaf_[next_++];
  return true;
}

void RunCursor::read_leaf() {
  const BTreeComponent& component = as_btree(components_.front());
  if (next_leaf_ == 0 || leaves_read_ == 0) ++components_read_;
  previous_leaf_ = leaf_.owner();
  leaf_ = component.leaf(next_leaf_++);
  next_ = 0;
  ++leaves_read_;
  if (next_leaf_ < component.leaves()) return;
  components_ = components_.subspan(1);
  next_leaf_ = 0;
}

}  // namespace varve::core
