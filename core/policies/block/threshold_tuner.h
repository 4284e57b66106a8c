#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/policies/policy_spec.h"
#include "core/tree/tree_shape.h"

namespace varve::core {

/// Tunes the thresholds of the Mixed policy by measuring the write cost of candidates on the live
/// workload. Policies are stateless, so the tuner's state is saved in `TreeShape::notes`.
///
/// Thresholds are tuned from the top level down. While a level is on trial, every merge out of it
/// is full, and a trial of one candidate runs from one such merge to a later one. The search ends
/// when the cost starts to rise. Then full and partial merges into the bottom level are tried in
/// turn.
class ThresholdTuner {
 public:
  /// The parameters that the spec fixes, which are not tuned.
  struct Given {
    std::vector<Ratio> thresholds;  ///< From level 2 on; the last holds for all further levels.
    std::optional<bool> is_bottom_full;
  };

  /// Loads the state from the tree's notes. Tuning starts over if the tree's depth has changed, and
  /// the bottom level is tried again if its size has drifted.
  ThresholdTuner(const TreeShape& tree, Given given);

  /// Advances the trial. Call this when `level` is overfull and about to be merged down, whether
  /// whole or by the fraction `delta`.
  void observe(const TreeShape& tree, std::uint32_t level, Ratio delta);

  /// Merges into `level` are full while it is below this share of its capacity. A share of 1 means
  /// that they are always full.
  Ratio threshold(std::uint32_t level) const;

  std::string notes() const;

  /// Returns `learning` while tuning goes on, and then the spec parameters that give the tuned
  /// behaviour.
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
  std::uint64_t merges_ = 0;  // Merges out of the level on trial; zero until the trial starts.
  std::uint64_t start_flushes_ = 0;
  std::uint64_t start_flushed_ = 0;
  std::uint64_t start_written_ = 0;
};

}  // namespace varve::core
