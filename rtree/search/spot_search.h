#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "core/base/merge_heap.h"
#include "rtree/component/ordered_leaves.h"
#include "rtree/search/index_view.h"

namespace varve::rtree {

/// Finds the live entries that are exactly one point, in the order of their ids. Each tree has them
/// in that order, so positive and negative ones cancel as the trees are read side by side.
class SpotSearch {
 public:
  /// The trees and `visits` must outlive the search.
  SpotSearch(const SelectedTrees& trees, const Box& spot, Visits& visits);

  /// Nothing at the end.
  std::optional<core::Key> next();

  /// The point that all entries below a node have, if they have only one.
  static std::optional<Box> spot_below(const PackedTree& tree, std::uint32_t node,
                                       std::uint32_t height);

 private:
  struct SignedId {
    core::Key id;
    int weight = 0;

    friend auto operator<=>(const SignedId& a, const SignedId& b) { return a.id <=> b.id; }
  };

  class Cursor {
   public:
    Cursor(const PackedTree& tree, const Box& spot, Visits& visits)
        : tree_(&tree), spot_(spot), visits_(&visits), leaves_(tree) {}

    bool advance();
    const SignedId& entry() const { return entry_; }

   private:
    bool next_leaf();

    const PackedTree* tree_;
    Box spot_;
    Visits* visits_;
    OrderedLeaves leaves_;
    Leaf leaf_;
    std::uint32_t next_slot_ = 0;
    std::uint32_t end_slot_ = 0;
    SignedId entry_;
  };

  static std::vector<Cursor> cursors_for(const SelectedTrees& trees, const Box& spot,
                                         Visits& visits);

  core::MergeHeap<Cursor> heap_;
};

}  // namespace varve::rtree
