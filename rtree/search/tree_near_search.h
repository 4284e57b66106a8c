#pragma once

#include <set>

#include "rtree/search/index_view.h"
#include "rtree/search/near_search.h"

namespace varve::rtree {

/// The best-first search of Hjaltason and Samet, "Distance Browsing in Spatial Databases", over all
/// components of an R-tree index at once.
class TreeNearSearch final : public NearSearch {
 public:
  /// Skips entries farther than `reach`. `index_view` and `min_distance` must outlive the search.
  TreeNearSearch(const IndexView& index_view, const MinDistance& min_distance, double reach);

  std::optional<double> horizon() const override { return frontier_.horizon(); }
  std::optional<Entry> step() override;
  Visits visits() const override { return visits_; }

 private:
  /// A subtree, or one slot of a leaf.
  struct Item {
    const PackedTree* tree;
    std::uint32_t address;
    std::uint8_t height;
    bool is_entry;
    std::uint8_t slots;  // For an entry, its slot; for a leaf, the number of slots in use.
  };

  void offer(const Box& box, const Item& item);
  void open_node(const Item& subtree);
  void open_leaf(const Item& subtree);
  bool is_cancelled(const Entry& entry);

  const MinDistance& min_distance_;
  double reach_;
  double reached_ = 0;  // The distance of the item that was popped last.
  SelectedTrees selected_;
  core::Frontier<Item> frontier_;
  std::multiset<Entry, ByBoxAndId> cancelled_;
  Visits visits_;
};

}  // namespace varve::rtree
