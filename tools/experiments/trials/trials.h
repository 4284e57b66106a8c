#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tools/experiments/trials/metered_store.h"
#include "varve/database.h"

// A trial is one run of an experiment under one `Configuration`, on a fresh store in a temporary
// folder. For `varve bench`, `run_trials` runs every configuration, checks that all give the same
// answers, and repeats the first to measure the noise; verdict.h then recommends one. `varve
// compare` counts work instead, on the stores of repeatable_store.h.
//
// buffer_size.h sizes the store, and metered_store.h, latencies.h and inspection.h take
// measurements. trials_report.h has the shared parts of reports. The experiments themselves are in
// the sibling folders.

namespace varve::experiments {

struct Configuration {
  std::string name;
  std::string flags;  ///< The flags that select it, as a user would type them.
  Options options;
};

/// Progress callbacks, called often with the fraction of the work that is done. They may throw to
/// cancel.
using Step = std::function<void(double share)>;
using Progress = std::function<void(double share, std::string_view configuration)>;

/// Adds samples of the number of runs by calling `count`, if the progress `share` has reached the
/// next sample point.
void note_runs(std::vector<double>& runs, double share, const std::function<std::size_t()>& count);

/// The measurements that every experiment of `varve bench` takes in one trial.
struct Trial {
  std::vector<std::uint64_t> answers;  ///< Must be the same under every configuration.
  std::vector<double> seconds;         ///< The duration of each phase.
  std::vector<double> runs;            ///< The number of runs, sampled at even steps of the work.
  Stats stats;                         ///< At the end.
  DiskUse disk;
};

/// One experiment under several configurations. `Result` is a kind of `Trial`.
template <class Result>
struct Trials {
  std::vector<Configuration> configurations;
  std::vector<Result> results;

  /// With several configurations, the first runs again at the end. The difference between its two
  /// results estimates the noise.
  std::optional<Result> repetition = std::nullopt;
};

/// Returns the order in which to run `count` configurations: the first, and if there are others,
/// those and then the first again. The others are shuffled, so that a slow spell of the machine
/// does not hit one family of similar configurations.
std::vector<std::size_t> order_of_trials(std::size_t count);

/// Combines the progress of a series of trials into one fraction, with equal weight for each trial.
class Turns {
 public:
  Turns(Progress progress, std::size_t count) : progress_(std::move(progress)), count_(count) {}

  /// Returns the progress callback for the next trial. The callback must not outlive this object.
  Step next(std::string name);

 private:
  Progress progress_;
  std::size_t count_;
  std::size_t started_ = 0;
};

/// Runs `work` on a new store in a temporary folder that has `disk` bytes free.
DiskUse with_temporary_store(const Options& options, Syncs syncs, std::uint64_t disk,
                             const std::function<void(Database&)>& work);

[[noreturn]] void throw_disagreement(const std::string& question, const Configuration& one,
                                     std::uint64_t its_answer, const Configuration& other,
                                     std::uint64_t other_answer);

/// Runs one trial. `Experiment` must provide `Result`, `buffer()`,
/// `run(database, step, extras...)`, and `question(i)`, which describes answer `i` for error
/// messages.
template <class Experiment>
auto run_trial(const Experiment& experiment, const Configuration& configuration, Syncs syncs,
               Turns& turns, const auto&... extras) {
  typename Experiment::Result result;
  const Step step = turns.next(configuration.name);
  result.disk = with_temporary_store(
      configuration.options, syncs, experiment.buffer().disk,
      [&](Database& database) { result = experiment.run(database, step, extras...); });
  return result;
}

/// Throws if two trials gave different answers.
template <class Experiment>
void require_agreement(const Experiment& experiment, const Configuration& one,
                       const Trial& its_trial, const Configuration& other,
                       const Trial& other_trial) {
  const auto [ours, theirs] = std::ranges::mismatch(its_trial.answers, other_trial.answers);
  if (ours == its_trial.answers.end()) return;
  const auto answer = static_cast<std::size_t>(ours - its_trial.answers.begin());
  throw_disagreement(experiment.question(answer), one, *ours, other, *theirs);
}

/// Runs an experiment under each configuration in turn. Throws if two give different answers.
template <class Experiment>
Trials<typename Experiment::Result> run_trials(const Experiment& experiment,
                                               const std::vector<Configuration>& configurations,
                                               Syncs syncs, const Progress& progress) {
  using Result = Experiment::Result;
  const std::vector<std::size_t> order = order_of_trials(configurations.size());
  Trials<Result> trials{configurations, std::vector<Result>(configurations.size())};
  Turns turns(progress, order.size());
  for (std::size_t turn = 0; turn < order.size(); ++turn) {
    const Configuration& configuration = configurations[order[turn]];
    Result& result =
        turn < configurations.size() ? trials.results[order[turn]] : trials.repetition.emplace();
    result = run_trial(experiment, configuration, syncs, turns);
    require_agreement(experiment, configuration, result, configurations.front(),
                      trials.results.front());
  }
  return trials;
}

}  // namespace varve::experiments
