#include "core/policies/block/block_policy.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <cmath>

#include "core/policies/block/blocks.h"
#include "core/policies/block/space_reclaim.h"

namespace varve::core {
namespace {

/// A level this many times its capacity was left by another policy, and is merged down whole.
constexpr std::uint64_t inherited_excess = 4;

/// Sets the minimum length of a reused range of blocks, so that a level does not fragment into many
/// more components than this.
constexpr std::uint64_t max_stretches = 8192;

const Components& level_below(const TreeShape& tree, const Run& level) {
  static const Components none;
  const auto next = std::ranges::find(tree.runs, level.level + 1, &Run::level);
  return next == tree.runs.end() ? none : next->components;
}

}  // namespace

BlockPolicy::BlockPolicy(PolicySpec& spec, bool is_partial)
    : name_(spec.name()),
      ratio_(spec.integer("ratio", 10, 2, max_policy_runs)),
      is_partial_(is_partial),
      delta_(is_partial ? spec.ratio("delta", "0.05", 1) : Ratio()),
      preserves_(spec.integer("preserve", 0, 0, 1) == 1) {}

std::string BlockPolicy::spec() const {
  return fmt::format("{}:ratio={}{}{}", name_, ratio_, is_partial_ ? ",delta=" + delta_.text() : "",
                     preserves_ ? ",preserve=1" : "");
}

std::uint64_t BlockPolicy::capacity(const TreeShape& tree, std::uint32_t level) const {
  assert(level >= 1);
  return grown(tree.flush_size(), ratio_, level - 1);
}

std::optional<Merge> BlockPolicy::next_merge(const TreeShape& tree,
                                             const MergingComponents& merging) const {
  if (!merging.empty()) return std::nullopt;
  if (std::optional<Merge> reclaim = next_space_reclaim(tree)) return reclaim;
  // Take the deepest level first, so that the merges caused by one flush finish before the next
  // flush is merged.
  for (auto run = tree.runs.rbegin(); run != tree.runs.rend(); ++run) {
    if (run->level == 0) return merge_down(tree, *run, run->components);
    const std::uint64_t limit = capacity(tree, run->level);
    if (run->size() / inherited_excess > limit) return merge_down(tree, *run, run->components);
    if (run->size() > limit) return choose_merge(tree, *run);
  }
  return std::nullopt;
}

Merge BlockPolicy::merge_down(const TreeShape& tree, const Run& level, Components blocks) const {
  const Components& below = level_below(tree, level);
  Components met = blocks_meeting(below, blocks);
  Merge merge{.inputs = {std::move(blocks)}, .form = MergeForm::blocks, .level = level.level + 1};
  if (!met.empty()) merge.inputs.push_back(std::move(met));
  // A whole level can move into an empty level without being rewritten.
  if (below.empty() && merge.inputs.front() == level.components) merge.form = MergeForm::move;
  if (preserves_) merge.reuses = 1 + count_blocks(below) / max_stretches;
  return merge;
}

std::uint64_t BlockPolicy::window_of(const TreeShape& tree, const Run& level) const {
  const std::uint64_t blocks = count_blocks(level.components);
  const double share = delta_.value() * static_cast<double>(capacity(tree, level.level)) /
                       static_cast<double>(level.size());
  return std::clamp<std::uint64_t>(
      static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(blocks))), 1, blocks);
}

Components BlockPolicy::best_window(const TreeShape& tree, const Run& level) const {
  const std::uint64_t length = window_of(tree, level);
  const std::uint64_t start =
      least_overlapping(fences_of(level.components), length, fences_of(level_below(tree, level)));
  return blocks_in(level.components, {start, length});
}

Merge BlockPolicy::merge_all(const TreeShape& tree) const {
  Merge merge = MergePolicy::merge_all(tree);
  merge.form = MergeForm::blocks;
  merge.level = 1;
  while (capacity(tree, merge.level) < size_of(tree.runs)) ++merge.level;
  return merge;
}

bool BlockPolicy::is_crowded(const TreeShape& tree) const {
  return tree.runs.size() >= 2 * (std::size_t{tree.depth()} + 1);
}

bool BlockPolicy::has_crowded_level(const TreeShape& tree) const {
  return tree.level(0).size() >= 2;
}

}  // namespace varve::core
