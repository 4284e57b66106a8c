#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/policies/policy_spec.h"
#include "core/tree/tree_shape.h"

namespace varve::core {

/// What the Mixed policy has learned of a tree's workload, and the trial that it is making. It is
/// kept in the tree's notes.
///
/// Thresholds are learned from the top down, each with full merges out of its level: a trial lasts
/// from one of those to another, and the search ends when the cost starts to rise. Then full and
/// partial merges into the bottom level are tried in turn.
class ThresholdTuner {
 public:
  /// What the spec leaves nothing to learn about.
  struct Given {
    std::vector<Ratio> thresholds;  ///< From level 2 on; the last holds for all further levels.
    std::optional<bool> is_bottom_full;
  };

  /// Reads the notes, and forgets what no longer holds for a tree of this depth and size.
  ThresholdTuner(const TreeShape& tree, Given given);

  /// Moves the trial on, since `level` is overfull and about to give `delta` of itself or all.
  void observe(const TreeShape& tree, std::uint32_t level, Ratio delta);

  /// Merges into a level are full while it is below this share of its capacity. One means always.
  Ratio threshold(std::uint32_t level) const;

  std::string notes() const;

  /// In words: `learning`, or the keys of a spec that would give the same.
  std::string summary() const;

 private:
  enum class Stage : std::uint8_t { thresholds, full_bottom, settling, partial_bottom, done };

  std::uint32_t level_on_trial() const;
  bool is_emptied(std::uint32_t level) const;
  void start_trial(const TreeShape& tree);
  std::uint64_t written_into(const TreeShape& tree) const;
  std::uint64_t cost(const TreeShape& tree) const;
  void end_threshold_trial(const TreeShape& tree);
  void end_bottom_trial(const TreeShape& tree);
  void skip_what_is_given();

  Given given_;
  std::uint32_t depth_ = 0;
  Stage stage_ = Stage::thresholds;
  std::vector<Ratio> thresholds_;  // From level 2 on.
  bool is_bottom_full_ = false;
  std::uint64_t learned_at_size_ = 0;

  // The trial.
  Ratio candidate_{0};
  Ratio best_{0};
  std::uint64_t least_cost_ = UINT64_MAX;
  std::uint64_t merges_ = 0;  // Out of the level on trial. Zero until the trial has started.
  std::uint64_t start_flushes_ = 0;
  std::uint64_t start_flushed_ = 0;
  std::uint64_t start_written_ = 0;
};

}  // namespace varve::core
