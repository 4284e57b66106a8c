#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/base/merge_heap.h"
#include "core/btree/btree_component.h"
#include "core/btree/btree_memory.h"

namespace varve::core {

/// Reads a run, or a sorted segment of a memory component, in key order starting at `from`. The
/// run, or the memory component and its order, must outlive the cursor.
class RunCursor {
 public:
  explicit RunCursor(const Components& run, const Key& from = {});
  RunCursor(const BTreeMemory& memory, std::span<const Ranked> order, const Key& from = {});

  bool advance() { return memory_ != nullptr ? advance_in_memory() : advance_on_disk(); }
  const Entry& entry() const { return entry_; }

  std::uint64_t components_read() const { return memory_ != nullptr ? 1 : components_read_; }
  std::uint64_t leaves_read() const { return leaves_read_; }

 private:
  bool advance_in_memory();
  bool advance_on_disk();
  void read_leaf();

  Entry entry_;
  std::size_t next_ = 0;  // In `order_`, or in `leaf_`.

  const BTreeMemory* memory_ = nullptr;
  std::span<const Ranked> order_;

  std::span<const std::shared_ptr<const Component>> components_;
  std::uint64_t next_leaf_ = 0;
  std::uint64_t components_read_ = 0;
  std::uint64_t leaves_read_ = 0;
  Leaf leaf_;
  std::shared_ptr<const CheckedFile> previous_leaf_;  // Its bytes, if it owned them.
};

/// Merges several runs, given newest first, and yields the newest entry of each key in key order.
class BTreeCursor {
 public:
  explicit BTreeCursor(std::vector<RunCursor> runs) : heap_(std::move(runs)) {}

  /// Returns the next entry, or `nullopt` at the end. Its bytes are valid as long as the runs, but
  /// in a tree with compressed leaves only until the next call.
  std::optional<Entry> next() {
    if (heap_.empty()) return std::nullopt;
    const Entry newest = heap_.top();
    heap_.pop();
    while (!heap_.empty() && heap_.top().key == newest.key) heap_.pop();
    return newest;
  }

  const std::vector<RunCursor>& runs() const { return heap_.cursors(); }

 private:
  MergeHeap<RunCursor> heap_;
};

}  // namespace varve::core
