#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <string>

#include "core/tree/tree_shape.h"

namespace varve::core {

/// The components of a tree that running merges have taken.
class MergingComponents {
 public:
  void add(const Components& components) {
    for (const auto& component : components) components_.insert(component);
  }

  void add(const Merge& merge) {
    for (const Components& chosen : merge.inputs) add(chosen);
  }

  void add(const MergingComponents& other) {
    components_.insert(other.components_.begin(), other.components_.end());
  }

  bool empty() const { return components_.empty(); }

  bool touches(const Run& run) const {
    return !empty() && std::ranges::any_of(run.components, [this](const auto& component) {
      return components_.contains(component);
    });
  }

  /// The runs that are newer than any that is merging.
  std::span<const Run> free_newest(std::span<const Run> runs) const {
    return {runs.begin(),
            std::ranges::find_if(runs, [this](const Run& run) { return touches(run); })};
  }

 private:
  // Weak, since a merge frees its inputs as it goes. A plain pointer could then come to name a new
  // component.
  std::set<std::weak_ptr<const Component>, std::owner_less<>> components_;
};

/// Decides what to merge, from the shape of a tree alone. It keeps no state and writes nothing.
/// A policy that works on blocks reads their keys, and so may wait for the disk.
class MergePolicy {
 public:
  virtual ~MergePolicy() = default;

  /// The text that `make_policy` makes this policy from, with every key spelled out.
  virtual std::string spec() const = 0;

  /// Asked whenever a flush or a merge ends, and again until it declines. It must not choose a
  /// component that is `merging`.
  virtual std::optional<Merge> next_merge(const TreeShape& tree,
                                          const MergingComponents& merging) const = 0;

  /// The merge that leaves one run. The tree must have a run.
  virtual Merge merge_all(const TreeShape& tree) const {
    Merge merge = Merge::of_runs(tree.runs);
    merge.level = tree.runs.back().level;
    merge.answers = tree.flushes;
    merge.rewrites_all = true;
    return merge;
  }

  /// Whether its runs are levels, which merges must cut into components.
  virtual bool has_levels() const { return false; }

  /// Whether it works on the blocks and keys of a B+-tree, and so means nothing for any other.
  virtual bool needs_keys() const { return false; }

  /// What it has chosen for this tree that its spec leaves open, as keys of a spec.
  virtual std::string choices(const TreeShape& /*tree*/) const { return ""; }

  /// Whether merges have fallen so far behind that writers should wait for them: the tree has twice
  /// the runs that are expected of it, or some level has.
  virtual bool is_crowded(const TreeShape& tree) const = 0;
  virtual bool has_crowded_level(const TreeShape& tree) const { return is_crowded(tree); }
};

/// `base` times `ratio` to the power of `levels`, or some number beyond any tree's size.
inline std::uint64_t grown(std::uint64_t base, std::uint64_t ratio, std::uint32_t levels) {
  constexpr std::uint64_t beyond = std::uint64_t{1} << 53;
  for (; levels > 0; --levels) base = base < beyond / ratio ? base * ratio : beyond;
  return base;
}

}  // namespace varve::core
