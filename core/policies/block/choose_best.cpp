#include "core/policies/block/block_policy.h"
#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// An overfull level merges down the window, `delta` of its capacity, that overlaps the fewest
/// blocks of the next level. So no merge costs much more than `delta` of both levels.
class ChooseBestPolicy final : public BlockPolicy {
 public:
  explicit ChooseBestPolicy(PolicySpec& spec) : BlockPolicy(spec, true) {}

 private:
  Merge choose_merge(const TreeShape& tree, const Run& level) const override {
    return merge_down(tree, level, best_window(tree, level));
  }
};

}  // namespace

std::unique_ptr<MergePolicy> make_choose_best(PolicySpec& spec) {
  return std::make_unique<ChooseBestPolicy>(spec);
}

}  // namespace varve::core
