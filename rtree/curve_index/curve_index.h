#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/btree/btree.h"
#include "core/tree/merge_filter.h"
#include "rtree/entry/comparator.h"
#include "rtree/entry/window.h"
#include "rtree/search/search.h"

// The baseline for the R-tree: a B+-tree whose keys are ranks on the comparator's curve.
// `CurveSearch` turns a window into ranges of ranks and scans each range; `CurveNearSearch` finds
// nearest entries by running such searches on ever smaller cells.
//
// A box is ranked by its centre, which may lie outside a window that the box meets. So keys are
// first grouped by the size class of their box, and for each class the window is widened by that
// size.

namespace varve::rtree {

/// Returns the tree kind of a curve index. `merge_filter`, if set, is called with the ids of the
/// entries, not with their B+-tree keys.
std::shared_ptr<const core::TreeKind> curve_index_kind(bool is_partitioned,
                                                       const core::MergeFilter& merge_filter);

/// Adds an entry to a curve index's section of a batch. A negative entry becomes a tombstone, so it
/// must be added before the positive entry that replaces it.
void put_curve_entry(std::string& section, const Comparator& comparator, const Entry& entry);

class CurveSearch final : public Search {
 public:
  /// The version, the comparator and the region must outlive the search.
  CurveSearch(const core::TreeView& index, const Comparator& comparator, const Window& window,
              Region* region = nullptr);

  const LeafMatch* next() override;
  std::uint64_t counted() const override { return 0; }
  Visits visits() const override { return visits_; }

 private:
  /// A range of key heads to scan for one part of the window.
  struct Stretch {
    RankRange heads;
    std::size_t part;
  };

  std::vector<std::uint64_t> sizes_in_use() const;

  /// Copies the next entries of the current stretch to the leaf, and returns how many.
  std::size_t fill_leaf();

  core::TreeView index_;
  Window window_;
  Region* region_;
  NodeKernels kernels_ = node_kernels();
  std::vector<Stretch> stretches_;  // A stack: the next range to scan is at the back.
  std::optional<core::BTreeCursor> cursor_;

  std::array<Column<double>, 4> coordinates_{};
  Column<std::uint64_t> heads_{};
  Column<std::string_view> tails_{};
  LeafMatch match_;
  Visits visits_;
};

}  // namespace varve::rtree
