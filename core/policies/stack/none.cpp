#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// Never merges: the baseline for the cost of writing.
class NoPolicy final : public MergePolicy {
 public:
  std::string spec() const override { return "none"; }

  std::optional<Merge> next_merge(const TreeShape& /*tree*/,
                                  const MergingComponents& /*merging*/) const override {
    return std::nullopt;
  }

  bool is_crowded(const TreeShape& /*tree*/) const override { return false; }
};

}  // namespace

std::unique_ptr<MergePolicy> make_none(PolicySpec& /*spec*/) {
  return std::make_unique<NoPolicy>();
}

}  // namespace varve::core
