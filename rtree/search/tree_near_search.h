#pragma once

#include <memory>
#include <set>
#include <utility>
#include <vector>

#include "rtree/search/index_view.h"
#include "rtree/search/near_search.h"
#include "rtree/search/spot_search.h"

namespace varve::rtree {

/// The best-first search of Hjaltason and Samet, "Distance Browsing in Spatial Databases", over all
/// components of an R-tree index at once.
///
/// Two kinds of data would make it visit many entries to no purpose. Where features have left, it
/// passes over subtrees whose entries are all cancelled. Where many lie on one *spot*, it takes
/// only those with the lowest ids.
class TreeNearSearch final : public NearSearch {
 public:
  /// Skips entries farther than `reach`, and may skip all but the first `most_per_spot` live
  /// entries of one point. `index_view` and `min_distance` must outlive the search.
  TreeNearSearch(const IndexView& index_view, const MinDistance& min_distance, double reach,
                 std::uint64_t most_per_spot = UINT64_MAX);

  std::optional<double> horizon() const override { return frontier_.horizon(); }
  std::optional<Entry> step() override;
  Visits visits() const override { return visits_; }

 private:
  /// A subtree, one slot of a leaf, or with no `tree` the spot at `address` in `spots_`.
  struct Item {
    const PackedTree* tree;
    std::uint32_t address;
    std::uint8_t height;
    bool is_entry;
    std::uint8_t slots;  // For an entry, its slot; for a leaf, the number of slots in use.
    bool may_be_spot = false;
  };

  struct Spot {
    Box box;
    std::unique_ptr<SpotSearch> search;
    std::set<core::Key> given_before;
    std::uint64_t given = 0;
  };

  void offer(const Box& box, const Item& item);
  void open_node(const Item& subtree);
  void open_leaf(const Item& subtree);
  bool take_as_spot(const Item& subtree);
  std::optional<Entry> step_in_spot(const Item& item);
  bool is_cancelled(const Entry& entry);
  bool has_only_cancelled(const Item& subtree);

  const IndexView& index_view_;
  const MinDistance& min_distance_;
  double reach_;
  std::uint64_t most_per_spot_;
  double reached_ = 0;  // The distance of the item that was popped last.
  SelectedTrees selected_;
  core::Frontier<Item> frontier_;
  std::multiset<Entry, ByBoxAndId> cancelled_;
  std::uint64_t cancelled_in_a_row_ = 0;
  std::vector<Spot> spots_;
  std::set<std::pair<double, double>> spot_places_;
  std::vector<Entry> given_;  // The points that were given one by one, before their spot was known.
  Visits visits_;
};

}  // namespace varve::rtree
