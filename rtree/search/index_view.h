#pragma once

#include <vector>

#include "core/version/version.h"
#include "rtree/component/rtree_component.h"
#include "rtree/entry/window.h"
#include "rtree/search/search.h"

namespace varve::rtree {

/// The packed trees that a search must enter.
struct SelectedTrees {
  void add(const core::Component& component);

  std::vector<const PackedTree*> positive;
  std::vector<const PackedTree*> negative;
  Visits visits;  ///< The components of those trees, and the nodes that it took to find them.
};

/// Finds the components that meet a window. If there are many, it has an R-tree of their bounds.
class ComponentDirectory {
 public:
  explicit ComponentDirectory(core::Components components);
  explicit ComponentDirectory(const core::TreeShape& shape);

  void select(const Window& window, SelectedTrees& selected) const;

  /// Of all entries, cancelled ones included.
  const Box& bounds() const { return bounds_; }
  bool has_negative() const { return has_negative_; }

 private:
  core::Components components_;
  Box bounds_ = no_box;
  bool has_negative_ = false;
  std::shared_ptr<const RTreeComponent> index_;
};

/// An R-tree index at one moment, in memory and on disk.
class IndexView {
 public:
  /// Made once for each version, and valid as long as that is.
  static const IndexView& of(const core::TreeView& index) {
    return index.memo.get<IndexView>(index);
  }

  explicit IndexView(const core::TreeView& index);

  SelectedTrees select(const Window& window) const;

  Box bounds() const { return unite(memory_.bounds(), disk_.bounds()); }
  bool has_negative() const { return memory_.has_negative() || disk_.has_negative(); }

 private:
  ComponentDirectory memory_;
  const ComponentDirectory& disk_;  // Shared by all versions with the same layout.
};

}  // namespace varve::rtree
