#include "core/policies/leveled/leveled.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/policies/registry.h"

namespace varve::core {
namespace {

constexpr std::array<std::string_view, 2> pick_names = {"least-overlap", "round-robin"};

/// About the most pairs of components that `pick` compares. In a level too large for that, `pick`
/// considers only the components that come next in round-robin order.
constexpr std::size_t max_comparisons = std::size_t{1} << 17;
constexpr std::size_t min_candidates = 16;

std::vector<std::uint64_t> counts_of(const TreeShape& tree) {
  std::vector<std::uint64_t> counts(tree.runs.empty() ? 1 : tree.runs.back().level + 1);
  for (const Run& run : tree.runs) counts[run.level] += run.level == 0 ? 1 : run.components.size();
  return counts;
}

}  // namespace

std::string LeveledPolicy::spec() const {
  return fmt::format("leveled:b0={},b={},pick={}", first_capacity_, ratio_,
                     pick_names.at(static_cast<std::size_t>(pick_)));
}

std::uint64_t LeveledPolicy::capacity(std::uint32_t level) const {
  return level == 0 ? first_capacity_ : grown(1, ratio_, level);
}

std::optional<std::uint32_t> LeveledPolicy::overfull(std::span<const std::uint64_t> counts) const {
  for (auto level = static_cast<std::uint32_t>(counts.size()); level-- > 0;) {
    if (counts[level] > capacity(level)) return level;
  }
  return std::nullopt;
}

std::shared_ptr<const Component> LeveledPolicy::pick(const Run& level,
                                                     const Components& below) const {
  const Components& components = level.components;
  const auto next = level.cursor
                        ? std::ranges::upper_bound(components, level.cursor->view(), {}, place_of)
                        : components.begin();
  const auto in_turn = [&](std::size_t i) {
    return components[(static_cast<std::size_t>(next - components.begin()) + i) %
                      components.size()];
  };
  if (pick_ == Pick::round_robin) return in_turn(0);

  const std::size_t candidates =
      std::min(components.size(), std::max(min_candidates, max_comparisons / (below.size() + 1)));
  std::size_t best = 0;
  std::size_t least = SIZE_MAX;
  for (std::size_t i = 0; i < candidates && least > 0; ++i) {
    const std::size_t overlaps = overlapping(below, in_turn(i)->bounds()).size();
    if (overlaps < least) best = i;
    least = std::min(least, overlaps);
  }
  return in_turn(best);
}

std::optional<Merge> LeveledPolicy::next_merge(const TreeShape& tree,
                                               const MergingComponents& merging) const {
  const std::optional<std::uint32_t> level =
      merging.empty() ? overfull(counts_of(tree)) : std::nullopt;
  if (!level) return std::nullopt;
  const auto next = std::ranges::upper_bound(tree.runs, *level, {}, &Run::level);
  const Run& source = *std::prev(next);
  const Components none;
  const Components& below =
      next != tree.runs.end() && next->level == *level + 1 ? next->components : none;

  const Components given = *level == 0 ? source.components : Components{pick(source, below)};
  Components overlapped = overlapping(below, *bounds_of(given));
  Merge merge{{given}, MergeForm::level, *level + 1};
  if (!overlapped.empty()) {
    merge.inputs.push_back(std::move(overlapped));
  } else if (*level > 0 || size_of(given) <= 2 * tree.flush_size()) {
    // Move, except for a large level-0 run left by another policy, which is cut to size.
    merge.form = MergeForm::move;
  }
  return merge;
}

Merge LeveledPolicy::merge_all(const TreeShape& tree) const {
  Merge merge = MergePolicy::merge_all(tree);
  merge.form = MergeForm::level;
  merge.level = 1;
  while (capacity(merge.level) < parts_of(size_of(tree.runs), tree.flush_size())) ++merge.level;
  return merge;
}

bool LeveledPolicy::is_crowded(const TreeShape& tree) const {
  return tree.runs.size() >= 2 * (first_capacity_ + std::max(tree.depth(), 1U));
}

bool LeveledPolicy::has_crowded_level(const TreeShape& tree) const {
  return tree.level(0).size() >= 2 * first_capacity_;
}

std::unique_ptr<MergePolicy> make_leveled(PolicySpec& spec) {
  const std::uint64_t first_capacity = spec.integer("b0", 2, 1, max_policy_runs);
  const std::uint64_t ratio = spec.integer("b", 10, 2, max_policy_runs);
  return std::make_unique<LeveledPolicy>(
      first_capacity, ratio, static_cast<LeveledPolicy::Pick>(spec.choice("pick", pick_names)));
}

}  // namespace varve::core
