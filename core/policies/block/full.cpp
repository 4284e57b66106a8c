#include "core/policies/block/block_policy.h"
#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// Classic leveling: an overfull level merges whole into the next.
class FullPolicy final : public BlockPolicy {
 public:
  explicit FullPolicy(PolicySpec& spec) : BlockPolicy(spec, false) {}

 private:
  Merge choose_merge(const TreeShape& tree, const Run& level) const override {
    return merge_down(tree, level, level.components);
  }
};

}  // namespace

std::unique_ptr<MergePolicy> make_full(PolicySpec& spec) {
  return std::make_unique<FullPolicy>(spec);
}

}  // namespace varve::core
