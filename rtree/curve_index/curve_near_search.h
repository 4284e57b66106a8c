#pragma once

#include <set>
#include <variant>

#include "rtree/curve_index/curve_index.h"
#include "rtree/search/near_search.h"

namespace varve::rtree {

/// A best-first search of a curve index. A curve index has no node boxes to rank, so the search
/// quarters the plane recursively instead, and searches each cell as a window.
class CurveNearSearch final : public NearSearch {
 public:
  /// Skips entries farther than `reach`. The version, the comparator and `min_distance` must
  /// outlive the search.
  CurveNearSearch(const core::TreeView& index, const Comparator& comparator,
                  const MinDistance& min_distance, double reach);

  std::optional<double> horizon() const override { return frontier_.horizon(); }
  std::optional<Entry> step() override;
  Visits visits() const override { return visits_; }

 private:
  using Item = std::variant<Box, const Entry*>;

  void offer(const Box& box, const Item& item);
  void open(const Box& cell);
  void quarter(const Box& cell);

  core::TreeView index_;
  const Comparator& comparator_;
  const MinDistance& min_distance_;
  double reach_;
  core::Frontier<Item> frontier_;
  std::set<Entry, ByBoxAndId> seen_;  // Cells overlap, and a box may meet many.
  Visits visits_;
};

}  // namespace varve::rtree
