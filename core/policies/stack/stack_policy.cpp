#include "core/policies/stack/stack_policy.h"

#include <algorithm>

namespace varve::core {

std::optional<Merge> StackPolicy::next_merge(const TreeShape& tree,
                                             const MergingComponents& merging) const {
  if (!merging.empty()) return std::nullopt;
  const std::span<const Run> runs = tree.runs;
  auto unanswered = static_cast<std::size_t>(
      std::ranges::find_if(runs, [&](const Run& run) { return run.last_flush <= tree.answered; }) -
      runs.begin());
  // A tree that comes from another policy may need several merges to get within the limit.
  if (unanswered == 0 && runs.size() > max_runs_) unanswered = 1;
  while (unanswered > 0) {
    const std::span<const Run> then = runs.subspan(--unanswered);
    const std::span<const Run> chosen = choose(then);
    if (chosen.size() < 2) continue;
    Merge merge = Merge::of_runs(chosen);
    merge.answers = then.front().last_flush;
    return merge;
  }
  return std::nullopt;
}

}  // namespace varve::core
