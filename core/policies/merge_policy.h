#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <unordered_set>

#include "core/policies/tree_shape.h"

namespace varve::core {

/// The components of a tree that running merges have taken.
class Merging {
 public:
  void add(const Merge& merge) {
    for (const Components& chosen : merge.inputs) {
      for (const auto& component : chosen) components_.insert(component.get());
    }
  }

  bool empty() const { return components_.empty(); }

  bool touches(const Run& run) const {
    return !empty() && std::ranges::any_of(run.components, [this](const auto& component) {
      return components_.contains(component.get());
    });
  }

  /// The runs that are newer than any that is merging.
  std::span<const Run> free_newest(std::span<const Run> runs) const {
    return {runs.begin(),
            std::ranges::find_if(runs, [this](const Run& run) { return touches(run); })};
  }

 private:
  std::unordered_set<const Component*> components_;
};

/// Decides what to merge, from the shape of a tree alone. It keeps no state and does no I/O.
class MergePolicy {
 public:
  virtual ~MergePolicy() = default;

  /// The text that `make_policy` makes this policy from, with every key spelled out.
  virtual std::string spec() const = 0;

  /// Asked whenever a flush or a merge ends, and again until it declines. It must not choose a
  /// component that is `merging`.
  virtual std::optional<Merge> next_merge(const TreeShape& tree, const Merging& merging) const = 0;

  /// The merge that leaves one run. The tree must have a run.
  virtual Merge merge_all(const TreeShape& tree) const {
    Merge merge = Merge::of_runs(tree.runs);
    merge.level = tree.runs.back().level;
    merge.answers = tree.flushes;
    return merge;
  }

  /// Whether its runs are levels, which merges must cut into components.
  virtual bool has_levels() const { return false; }

  /// Whether merges have fallen so far behind that writers should wait for them.
  virtual bool is_crowded(const TreeShape& tree) const = 0;
};

}  // namespace varve::core
