#include <algorithm>

#include "core/policies/block/block_policy.h"
#include "core/policies/block/blocks.h"
#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// An overfull level merges down a window of `delta` of its capacity. Each window starts after the
/// previous one in key order, wrapping around at the end.
class RoundRobinPolicy final : public BlockPolicy {
 public:
  explicit RoundRobinPolicy(PolicySpec& spec) : BlockPolicy(spec, true) {}

 private:
  Merge choose_merge(const TreeShape& tree, const Run& level) const override {
    std::vector<Key> fences = fences_of(level.components);
    fences.pop_back();
    const auto next =
        level.cursor ? std::ranges::upper_bound(fences, level.cursor->view()) : fences.begin();
    const auto start = static_cast<std::uint64_t>(next - fences.begin()) % fences.size();
    return merge_down(tree, level, blocks_in(level.components, {start, window_of(tree, level)}));
  }
};

}  // namespace

std::unique_ptr<MergePolicy> make_round_robin(PolicySpec& spec) {
  return std::make_unique<RoundRobinPolicy>(spec);
}

}  // namespace varve::core
