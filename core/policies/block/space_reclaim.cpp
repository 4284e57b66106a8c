#include "core/policies/block/space_reclaim.h"

#include <algorithm>
#include <map>

#include "core/btree/block_merge.h"
#include "core/policies/block/blocks.h"

namespace varve::core {
namespace {

/// A level with more components is rewritten, since each component adds to every manifest.
constexpr std::size_t max_components_of_level = 32768;

/// Returns a merge that rewrites each group of adjacent blocks separately, within the same level.
Merge rewriting(const Run& run, const std::vector<Components>& groups) {
  Merge merge{.inputs = {{}}, .form = MergeForm::blocks, .level = run.level};
  for (const Components& group : groups) {
    merge.cuts.emplace_back(place_of(group.front()));
    merge.inputs.front().insert(merge.inputs.front().end(), group.begin(), group.end());
  }
  return merge;
}

/// Finds the pairs of adjacent blocks that would fit in one. The blocks within a component were
/// written consecutively, so only the boundaries between components need checking.
std::vector<Components> sparse_pairs(const Components& run) {
  std::vector<Components> pairs;
  for (std::size_t i = 1; i < run.size(); ++i) {
    const BTreeComponent& left = as_btree(run[i - 1]);
    const BTreeComponent& right = as_btree(run[i]);
    if (left.leaf_bytes(left.leaves() - 1) + right.leaf_bytes(0) > btree_leaf_size ||
        !left.leaf(left.leaves() - 1).fits_with(right.leaf(0)))
      continue;
    pairs.push_back({left.slice({left.leaves() - 1, 1}), right.slice({0, 1})});
    if (right.leaves() == 1) ++i;  // Its only block is already in a pair.
  }
  return pairs;
}

bool needs_compaction(const Components& run) {
  std::uint64_t waste = 0;
  for (const auto& component : run)
    waste += as_btree(component).sums({0, component->blocks().count}).waste;
  return waste > btree_leaf_size + count_blocks(run) * btree_leaf_size / max_waste_share ||
         run.size() > max_components_of_level;
}

/// Copies the live blocks out of the emptiest files, up to about a flush's worth.
std::optional<Merge> reclaiming(const TreeShape& tree) {
  struct Use {
    std::uint64_t live = 0;
    std::uint64_t all = 0;
    std::uint64_t size = 0;
    const Run* run = nullptr;

    double share() const { return static_cast<double>(live) / static_cast<double>(all); }
  };
  std::map<std::uint64_t, Use> files;
  Use total;
  for (const Run& run : tree.runs) {
    for (const auto& component : run.components) {
      Use& use = files[component->record().file];
      if (use.all == 0) total.all += as_btree(component).leaves_of_file();
      total.live += component->blocks().count;
      use = {use.live + component->blocks().count, as_btree(component).leaves_of_file(),
             use.size + component->size(), &run};
    }
  }
  if (total.all <= 2 * total.live) return std::nullopt;

  std::vector<Use> order;
  order.reserve(files.size());
  for (const auto& [file, use] : files) order.push_back(use);
  std::ranges::sort(order, {}, &Use::share);
  double fullest = 0;
  for (const Use& use : order) {
    if (use.share() >= 0.5 || total.size >= tree.flush_size()) break;
    total.size += use.size;
    fullest = use.share();
  }
  const Run& run = *order.front().run;
  // Another policy left this run, and it is about to be merged down anyway.
  if (run.level == 0) return std::nullopt;
  std::vector<Components> groups;
  bool continues = false;
  for (const auto& component : run.components) {
    const bool is_taken = files[component->record().file].share() <= fullest;
    if (is_taken && !continues) groups.emplace_back();
    if (is_taken) groups.back().push_back(component);
    continues = is_taken;
  }
  return rewriting(run, groups);
}

}  // namespace

std::optional<Merge> next_space_reclaim(const TreeShape& tree) {
  for (const Run& run : tree.runs) {
    if (run.level == 0) continue;
    if (const auto pairs = sparse_pairs(run.components); !pairs.empty())
      return rewriting(run, pairs);
    if (needs_compaction(run.components)) return rewriting(run, {run.components});
  }
  return reclaiming(tree);
}

}  // namespace varve::core
