#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/btree/btree_component.h"
#include "core/btree/btree_memory.h"
#include "core/merge/merge_heap.h"

namespace varve::core {

/// Reads a run or a memory component in key order. What it reads must outlive it.
class RunCursor {
 public:
  explicit RunCursor(const Components& run) : components_(run) {}
  explicit RunCursor(MemoryView memory);

  bool advance() { return memory_ != nullptr ? advance_in_memory() : advance_on_disk(); }
  const Entry& entry() const { return entry_; }

 private:
  bool advance_in_memory();
  bool advance_on_disk();

  Entry entry_;
  std::size_t next_ = 0;  // In `order_`, or in `leaf_`.

  const BTreeMemory* memory_ = nullptr;
  std::vector<Ranked> order_;

  std::span<const std::shared_ptr<const Component>> components_;
  std::uint64_t next_leaf_ = 0;
  Leaf leaf_;
};

/// Reads several runs, given newest first, as one: the newest entry of each key, in key order.
class BTreeCursor {
 public:
  explicit BTreeCursor(std::vector<RunCursor> runs) : heap_(std::move(runs)) {}

  /// The bytes of the result last as long as the runs do.
  std::optional<Entry> next() {
    if (heap_.empty()) return std::nullopt;
    const Entry newest = heap_.top();
    heap_.pop();
    while (!heap_.empty() && heap_.top().key == newest.key) heap_.pop();
    return newest;
  }

 private:
  MergeHeap<RunCursor> heap_;
};

}  // namespace varve::core
