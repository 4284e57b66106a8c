#pragma once

#include <cassert>
#include <cstdint>
#include <vector>

#include "rtree/search/index_view.h"
#include "rtree/search/window_walk.h"

namespace varve::rtree {

/// A hash set of negative entries, each waiting for the positive entry that it cancels.
class Cancellations {
 public:
  /// The entry's id must outlive this set. Every `add` must come before the first `cancel`.
  void add(const Entry& entry) {
    assert(entry.negative && table_.empty());
    entries_.push_back(entry);
  }

  bool empty() const { return entries_.empty(); }

  /// Returns the subset of `slots` that is cancelled. Each cancelled slot uses up one negative
  /// entry.
  std::uint32_t cancel(const Leaf& leaf, std::uint32_t slots);

 private:
  void build_table();
  std::size_t home(const core::Key& id) const { return id.hash() & (table_.size() - 1); }

  std::vector<Entry> entries_;
  // Open addressing: zero, or a position in `entries_` plus one.
  std::vector<std::uint32_t> table_;
};

/// Finds the live entries of an index that meet a window, each once.
///
/// It first gathers the negative entries in the window, from every component, and cancels them
/// against the positive ones as it finds those.
class WindowSearch final : public Search {
 public:
  /// The index view, the window and the region must outlive the search.
  WindowSearch(const IndexView& index_view, const Window& window, Goal goal,
               Region* region = nullptr);
  WindowSearch(const WindowSearch&) = delete;
  WindowSearch& operator=(const WindowSearch&) = delete;

  const LeafMatch* next() override;
  std::uint64_t counted() const override { return walk_.counted() - counted_negative_; }
  Visits visits() const override { return selected_.visits + walk_.visits(); }

 private:
  SelectedTrees selected_;
  WindowWalk walk_;
  Cancellations cancellations_;
  std::uint64_t counted_negative_ = 0;
};

}  // namespace varve::rtree
