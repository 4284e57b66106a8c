#include <fmt/core.h>

#include <algorithm>

#include "core/btree/histogram.h"
#include "core/policies/append/append_tree.h"
#include "core/policies/registry.h"

namespace varve::core {
namespace {

/// A level has up to 3t runs, and a read visits each.
constexpr std::uint64_t max_t = 64;

/// The value of a parameter that the spec omits, and that the policy chooses by itself.
constexpr std::uint64_t open_key = 0;

/// LSA empties a node by appending to its children. IAM does so only as far down as the appended
/// sequences fit in memory, and merges below that, so that scans stay cheap. One merge runs at a
/// time.
class AppendPolicy final : public MergePolicy {
 public:
  AppendPolicy(PolicySpec& spec, bool mixes)
      : mixes_(mixes),
        t_(spec.integer("t", 10, 2, max_t)),
        k_(mixes ? spec.integer("k", open_key, 1, t_) : open_key),
        m_(mixes ? spec.integer("m", open_key, 1, 64) : open_key),
        memory_(spec.memory()) {}

  std::string spec() const override {
    return fmt::format("{}:t={}{}{}", mixes_ ? "iam" : "lsa", t_,
                       k_ == open_key ? "" : fmt::format(",k={}", k_),
                       m_ == open_key ? "" : fmt::format(",m={}", m_));
  }

  std::string choices(const TreeShape& tree) const override {
    const AppendTree::Mixing mixing = mixing_of(tree);
    return mixes_ ? fmt::format("k={},m={}", mixing.sequences, mixing.level) : "";
  }

  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& merging) const override {
    return merging.empty() ? AppendTree(tree, t_, mixing_of(tree)).next_merge() : std::nullopt;
  }

  /// Merges everything into half-full nodes of one level.
  Merge merge_all(const TreeShape& tree) const override {
    Merge merge = MergePolicy::merge_all(tree);
    const std::uint64_t part_size = tree.flush_size() / 2 + 1;
    merge.form = MergeForm::pieces;
    merge.cuts = cuts_by_size(histogram_of(merge.inputs, part_size / 8), part_size);
    merge.level = 1;
    while (grown(1, t_, merge.level) <= merge.cuts.size()) ++merge.level;
    return merge;
  }

  bool has_levels() const override { return true; }
  bool needs_keys() const override { return true; }

  /// Only level 0 can pile up runs: the other levels are bounded however slow merges are.
  bool is_crowded(const TreeShape& tree) const override {
    return tree.level(0).size() >= 2 * (std::size_t{tree.depth()} + 1);
  }
  bool has_crowded_level(const TreeShape& tree) const override { return tree.level(0).size() >= 2; }

 private:
  /// Chooses the greatest m, and then the greatest k, for which the levels above m and the
  /// sequences appended to level m fit in memory. Appended sequences make up (k - 1) / t of a node
  /// of level m, on average.
  AppendTree::Mixing mixing_of(const TreeShape& tree) const {
    if (!mixes_) return {};
    std::uint64_t left = memory_;
    std::uint32_t m = 1;
    for (; m_ == open_key ? m < tree.depth() && size_of(tree.level(m)) <= left : m < m_; ++m)
      left -= std::min(left, size_of(tree.level(m)));
    const std::uint64_t affordable = 1 + left / (size_of(tree.level(m)) / t_ + 1);
    return {m, k_ == open_key ? std::min(affordable, t_) : k_};
  }

  bool mixes_;
  std::uint64_t t_;
  std::uint64_t k_;
  std::uint64_t m_;
  std::uint64_t memory_;
};

}  // namespace

std::unique_ptr<MergePolicy> make_lsa(PolicySpec& spec) {
  return std::make_unique<AppendPolicy>(spec, false);
}

std::unique_ptr<MergePolicy> make_iam(PolicySpec& spec) {
  return std::make_unique<AppendPolicy>(spec, true);
}

}  // namespace varve::core
