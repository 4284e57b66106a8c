#pragma once

#include <cassert>
#include <compare>
#include <cstddef>
#include <utility>
#include <vector>

namespace varve::core {

/// Merges several sorted cursors into one sorted stream. Equal entries come in the order of their
/// cursors.
///
/// A cursor has `bool advance()`, which must be called before its first entry, and `entry()`, whose
/// results compare with `<=>`.
template <class Cursor>
class MergeHeap {
 public:
  explicit MergeHeap(std::vector<Cursor> cursors) : cursors_(std::move(cursors)) {
    for (Cursor& cursor : cursors_) {
      if (cursor.advance()) heap_.push_back(&cursor);
    }
    for (std::size_t i = heap_.size() / 2; i > 0; --i) sift_down(i - 1);
  }

  bool empty() const { return heap_.empty(); }

  const std::vector<Cursor>& cursors() const { return cursors_; }

  /// The least entry.
  const auto& top() const {
    assert(!empty());
    return heap_.front()->entry();
  }

  void pop() {
    assert(!empty());
    if (!heap_.front()->advance()) {
      heap_.front() = heap_.back();
      heap_.pop_back();
    }
    sift_down(0);
  }

 private:
  static bool before(const Cursor* a, const Cursor* b) {
    const auto order = a->entry() <=> b->entry();
    return std::is_eq(order) ? a < b : std::is_lt(order);
  }

  void sift_down(std::size_t at) {
    for (std::size_t child = 2 * at + 1; child < heap_.size(); child = 2 * at + 1) {
      if (child + 1 < heap_.size() && before(heap_[child + 1], heap_[child])) ++child;
      if (before(heap_[at], heap_[child])) return;
      std::swap(heap_[at], heap_[child]);
      at = child;
    }
  }

  std::vector<Cursor> cursors_;
  std::vector<Cursor*> heap_;
};

}  // namespace varve::core
