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
  Visits visits;  ///< The components selected, and the directory nodes read to find them.
};

/// Finds the components that meet a window. With many components, it searches an in-memory R-tree
/// of their bounds.
class ComponentDirectory {
 public:
  explicit ComponentDirectory(core::Components components);
  explicit ComponentDirectory(const core::TreeShape& shape);

  void select(const Window& window, SelectedTrees& selected) const;

  /// The bounds of all entries, including cancelled entries.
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
  /// Returns the view cached in the version, building it on first use. Valid as long as the
  /// version.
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
