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

  /// Returns the runs that are newer than every run being merged.
  std::span<const Run> free_newest(std::span<const Run> runs) const {
    return {runs.begin(),
            std::ranges::find_if(runs, [this](const Run& run) { return touches(run); })};
  }

 private:
  // Weak pointers, since a merge frees its inputs as it goes. A raw pointer could then come to
  // equal the address of a new component.
  std::set<std::weak_ptr<const Component>, std::owner_less<>> components_;
};

/// Decides what to merge, from the shape of a tree alone. It keeps no state and writes nothing.
/// A policy that works on blocks reads their keys, and so may wait for the disk.
class MergePolicy {
 public:
  virtual ~MergePolicy() = default;

  /// The text that `make_policy` makes this policy from, with every key spelled out.
  virtual std::string spec() const = 0;

  /// Returns the next merge to start, or `nullopt`. Called whenever a flush or a merge ends, and
  /// again until it returns `nullopt`. The merge must not take a component that is in `merging`.
  virtual std::optional<Merge> next_merge(const TreeShape& tree,
                                          const MergingComponents& merging) const = 0;

  /// Returns the merge for a full compaction. The tree must have at least one run.
  virtual Merge merge_all(const TreeShape& tree) const {
    Merge merge = Merge::of_runs(tree.runs);
    merge.level = tree.runs.back().level;
    merge.answers = tree.flushes;
    merge.rewrites_all = true;
    return merge;
  }

  /// Whether the policy keeps levels, so that merges must cut their output into components.
  virtual bool has_levels() const { return false; }

  /// Whether the policy reads the blocks and keys of a B+-tree, and so cannot serve another tree
  /// kind.
  virtual bool needs_keys() const { return false; }

  /// The parameters that the policy has tuned for this tree because its spec omits them, as
  /// `key=value,...`.
  virtual std::string choices(const TreeShape& /*tree*/) const { return ""; }

  /// Whether merges have fallen so far behind that writes should stall. `is_crowded` means that the
  /// tree has twice its expected runs, and `has_crowded_level` that some level has.
  virtual bool is_crowded(const TreeShape& tree) const = 0;
  virtual bool has_crowded_level(const TreeShape& tree) const { return is_crowded(tree); }
};

/// `base` times `ratio` to the power of `levels`, saturating at a value beyond any tree's size.
inline std::uint64_t grown(std::uint64_t base, std::uint64_t ratio, std::uint32_t levels) {
  constexpr std::uint64_t beyond = std::uint64_t{1} << 53;
  for (; levels > 0; --levels) base = base < beyond / ratio ? base * ratio : beyond;
  return base;
}

}  // namespace varve::core
