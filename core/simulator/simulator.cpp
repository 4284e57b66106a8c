#include "core/simulator/simulator.h"

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "core/btree/key_range.h"
#include "core/policies/leveled/leveled.h"
#include "varve/error.h"

namespace varve::core {
namespace {

class Meter {
 public:
  void flush() { peak_ = std::max(peak_, static_cast<double>(++flushes_)); }

  void merge(double size) {
    merged_ += size;
    peak_ = std::max(peak_, static_cast<double>(flushes_) + size);
  }

  void settle(std::uint64_t runs) { run_total_ += runs; }

  Simulation result(std::vector<std::uint64_t> runs) const {
    const auto flushes = static_cast<double>(flushes_);
    return {std::move(runs), 1 + merged_ / flushes, static_cast<double>(run_total_) / flushes,
            peak_ / flushes};
  }

 private:
  std::uint64_t flushes_ = 0;
  std::uint64_t run_total_ = 0;
  double merged_ = 0;
  double peak_ = 0;
};

/// A component that has a size and nothing else.
class Weight final : public Component {
 public:
  explicit Weight(std::uint64_t size) : Component({.contents = {.blocks = {}, .size = size}}) {}

  const Bounds& bounds() const override {
    static const KeyRange everything({0}, {UINT64_MAX});
    return everything;
  }

  const CheckedFile& file() const override { throw std::logic_error("a weight has no file"); }
};

Simulation simulate_stack(const MergePolicy& policy, std::uint64_t flushes) {
  const MergingComponents nothing;
  Meter meter;
  TreeShape tree;
  while (tree.flushes < flushes) {
    tree.add_flush({std::make_shared<Weight>(1)});
    meter.flush();
    while (const std::optional<Merge> merge = policy.next_merge(tree, nothing)) {
      std::uint64_t size = 0;
      for (const Components& run : merge->inputs) size += size_of(run);
      tree.apply(*merge, {std::make_shared<Weight>(size)});
      meter.merge(static_cast<double>(size));
    }
    meter.settle(tree.runs.size());
  }
  std::vector<std::uint64_t> runs;
  runs.reserve(tree.runs.size());
  for (const Run& run : tree.runs) runs.push_back(run.size());
  return meter.result(std::move(runs));
}

/// The expected number of components in the next level that a merge out of `level` overlaps, for
/// keys that arrive in random order.
///
/// A flush overlaps all of level 1. A deeper level gives up components from its densest key range,
/// the range emptied longest ago, which has twice the mean density. So one of n components covers
/// 1/(2n) of the key space, and overlaps that share of the next level, plus one component for the
/// two that it partly overlaps at its ends.
double expected_overlap(std::uint32_t level, std::uint64_t components, std::uint64_t below) {
  const auto all = static_cast<double>(below);
  return level == 0 ? all : std::min(all, all / static_cast<double>(2 * components) + 1);
}

Simulation simulate_levels(const LeveledPolicy& policy, std::uint64_t flushes) {
  Meter meter;
  std::vector<std::uint64_t> counts = {0};
  for (std::uint64_t flush = 0; flush < flushes; ++flush) {
    ++counts.front();
    meter.flush();
    while (const std::optional<std::uint32_t> level = policy.overfull(counts)) {
      if (*level + 1 == counts.size()) counts.push_back(0);
      const double overlap = expected_overlap(*level, counts[*level], counts[*level + 1]);
      if (overlap > 0) meter.merge(1 + overlap);
      --counts[*level];
      ++counts[*level + 1];
    }
    meter.settle(counts.front() + counts.size() - 1);
  }
  std::vector<std::uint64_t> runs(counts.front(), 1);
  runs.insert(runs.end(), counts.begin() + 1, counts.end());
  return meter.result(std::move(runs));
}

/// Asking a policy that never merges would only take time quadratic in the length of its stack.
Simulation simulate_no_merges(std::uint64_t flushes) {
  Meter meter;
  for (std::uint64_t runs = 1; runs <= flushes; ++runs) {
    meter.flush();
    meter.settle(runs);
  }
  return meter.result(std::vector<std::uint64_t>(flushes, 1));
}

}  // namespace

Simulation simulate(const MergePolicy& policy, std::uint64_t flushes) {
  if (policy.needs_keys()) {
    throw Error(
        ErrorCode::invalid_argument,
        policy.spec() +
            " chooses by keys, which a simulation does not have; measure it with varve bench");
  }
  if (const auto* const leveled = dynamic_cast<const LeveledPolicy*>(&policy))
    return simulate_levels(*leveled, flushes);
  return policy.spec() == "none" ? simulate_no_merges(flushes) : simulate_stack(policy, flushes);
}

}  // namespace varve::core
