#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tools/experiments/windows/forecast.h"
#include "tools/experiments/windows/window_experiment.h"

namespace varve::experiments {

/// How many stores of an experiment may be open at once under this memory budget: at least one, and
/// no more than fit in 1 GiB of buffers and in 2 GiB, or half, of the free disk.
std::size_t stores_at_once(const WindowExperiment& experiment, std::uint64_t memory);

/// Runs a `WindowExperiment` under several configurations. Their stores are open side by side and
/// take each stage in turn, so that a slow spell of the machine falls on all alike.
class InterleavedTrials {
 public:
  /// The first two arguments must outlive this object. The stores take their turns in `order`,
  /// which has each position of `configurations` once.
  InterleavedTrials(const WindowExperiment& experiment,
                    std::span<const Configuration> configurations, std::vector<std::size_t> order);

  /// Runs the stores in groups of `at_once`. Throws if two give different answers.
  void run(std::size_t at_once, Syncs syncs, const Progress& progress);

  /// Gives up the trials, one for each configuration. If `run` has thrown, they have only what can
  /// be compared: the groups that were finished, or else the stages that all stores of the first
  /// group had taken. The other trials have no stages.
  std::vector<WindowTrial> take_trials();

 private:
  void run_group(std::span<const std::size_t> group, Syncs syncs, const Progress& progress);
  void take_turn(WindowStore& store, std::size_t position, const Progress& progress);
  void check(std::size_t position, std::size_t round, std::vector<std::uint64_t> answers);

  const WindowExperiment& experiment_;
  std::span<const Configuration> configurations_;
  std::vector<std::size_t> order_;
  std::vector<WindowTrial> trials_;
  std::vector<std::vector<std::uint64_t>> answers_;  // The first store's, by round.
  Forecast forecast_;
  std::size_t comparable_stages_ = 0;
};

}  // namespace varve::experiments
