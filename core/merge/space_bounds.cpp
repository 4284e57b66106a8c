#include "core/merge/space_bounds.h"

#include <algorithm>
#include <cmath>

#include "core/btree/dead_entries.h"
#include "core/tree/sampling.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// A merge is not worth starting for less.
constexpr std::uint64_t least_dead_bytes = 64 << 10;

/// The flush of a full buffer is several times as large as the budget over this, in any tree.
constexpr std::uint64_t least_parts_per_budget = 256;

/// A merge filter looks up every entry, which costs several times what merging it does.
constexpr double least_filtered_share = 1.0 / 8;

/// A sample of so few entries would save little.
constexpr std::uint64_t most_always_filtered = 4 * samples_per_tree;

constexpr std::uint64_t spare_files = 16;
constexpr std::uint64_t files_per_part = 4;

bool are_bounds_on(const Layout& layout) { return layout.max_dead_percent < 100; }

}  // namespace

bool has_too_many_dead(const Tree& tree, const Layout& layout) {
  const std::uint64_t bytes = bytes_of(tree.shape.runs);
  // Whoever chooses `none` counts on there being no merge.
  if (!are_bounds_on(layout) || bytes < least_dead_bytes || tree.policy->spec() == "none")
    return false;
  // Every tree is asked after every flush, and nearly all are far below the bound: by three
  // standard errors of a few samples.
  const double bound = layout.max_dead_percent / 100.0;
  const double doubt = 3 * std::sqrt(bound * (1 - bound) / samples_per_glance);
  if (doubt < bound &&
      tree.kind->dead_share(tree.shape.runs, layout, samples_per_glance) < bound - doubt)
    return false;
  const double share = tree.kind->dead_share(tree.shape.runs, layout, samples_per_tree);
  return share > bound && share * static_cast<double>(bytes) >= least_dead_bytes;
}

bool is_worth_filtering(const Merge& merge, const TreeKind& kind, const Layout& layout) {
  if (merge.rewrites_all ||
      MergeInput{.runs = merge.inputs}.total().entries <= most_always_filtered)
    return true;
  std::vector<Run> runs;
  runs.reserve(merge.inputs.size());
  for (const Components& components : merge.inputs) runs.push_back({.components = components});
  return kind.dead_share(runs, layout, samples_per_tree) >= least_filtered_share;
}

bool buffer_hides_many_dead(const Version& version) {
  const Layout& layout = version.layout();
  const std::vector<Run>& runs = layout.trees.front().shape.runs;
  const MemoryView memory = version.active().of_tree(0);
  if (!are_bounds_on(layout) || memory.entries == 0 || bytes_of(runs) < least_dead_bytes)
    return false;
  try {
    return 100 * share_shadowed_by(memory, runs) > layout.max_dead_percent / 2.0;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::corrupt) throw;
    return false;  // A damaged page that no write needed should not fail the closing.
  }
}

std::uint64_t least_useful_part(const Layout& layout) {
  return std::max<std::uint64_t>(layout.memory / least_parts_per_budget, 1);
}

bool has_too_many_files(const Tree& tree, const Layout& layout) {
  std::uint64_t files = 0;
  for (const Run& run : tree.shape.runs) files += run.components.size();
  return are_bounds_on(layout) && tree.policy->has_levels() &&
         files >
             spare_files + files_per_part * size_of(tree.shape.runs) / least_useful_part(layout);
}

}  // namespace varve::core
