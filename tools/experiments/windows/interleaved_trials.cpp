#include "tools/experiments/windows/interleaved_trials.h"

#include <deque>
#include <utility>

#include "core/policies/registry.h"
#include "tools/experiments/trials/latencies.h"

namespace varve::experiments {
namespace {

constexpr std::uint64_t disk_for_all_stores = std::uint64_t{2} << 30;
constexpr std::uint64_t memory_for_all_stores = std::uint64_t{1} << 30;

/// Each store keeps a few descriptors open, and a process may have as few as 256.
constexpr std::uint64_t max_open_stores = 32;

/// For the forecast: a write under a policy with levels takes about this many others' time.
double weight_of_writes(const Configuration& configuration) {
  return core::make_policy(configuration.options.index.policy)->has_levels() ? 2.5 : 1;
}

double queries_in_a_round(const WindowExperiment& experiment) {
  const datasets::WindowSettings& settings = experiment.workload().settings;
  return static_cast<double>(settings.queries * settings.sigmas.size());
}

Forecast forecast_for(const WindowExperiment& experiment,
                      std::span<const Configuration> configurations) {
  double weights = 0;
  for (const Configuration& one : configurations) weights += weight_of_writes(one);
  const datasets::WindowWorkload& workload = experiment.workload();
  return {weights * static_cast<double>(workload.ids.size()),
          queries_in_a_round(experiment) *
              static_cast<double>(configurations.size() * workload.settings.rounds)};
}

}  // namespace

std::size_t stores_at_once(const WindowExperiment& experiment, std::uint64_t memory) {
  std::error_code ignored;
  const std::uint64_t free = std::filesystem::space(TemporaryFolder().path(), ignored).available;
  const std::uint64_t disk = experiment.buffer().disk / 2;  // Only one store merges at a time.
  return std::clamp<std::uint64_t>(std::min(std::min(disk_for_all_stores, free / 2) / disk,
                                            memory_for_all_stores / std::min(memory, disk)),
                                   1, max_open_stores);
}

InterleavedTrials::InterleavedTrials(const WindowExperiment& experiment,
                                     std::span<const Configuration> configurations,
                                     std::vector<std::size_t> order)
    : experiment_(experiment),
      configurations_(configurations),
      order_(std::move(order)),
      trials_(configurations.size()),
      answers_(experiment.workload().phases.size()),
      forecast_(forecast_for(experiment, configurations)) {}

void InterleavedTrials::run(std::size_t at_once, Syncs syncs, const Progress& progress) {
  for (std::span<const std::size_t> left = order_; !left.empty();) {
    const std::size_t size = std::min(at_once, left.size());
    run_group(left.first(size), syncs, progress);
    left = left.subspan(size);
  }
}

void InterleavedTrials::run_group(std::span<const std::size_t> group, Syncs syncs,
                                  const Progress& progress) {
  std::deque<WindowStore> stores;
  for (const std::size_t position : group)
    stores.emplace_back(experiment_, configurations_[position].options, syncs, trials_[position]);
  for (std::size_t stage = 0; stage < experiment_.stages().size(); ++stage) {
    for (std::size_t i = 0; i < group.size(); ++i) take_turn(stores[i], group[i], progress);
    comparable_stages_ = std::max(comparable_stages_, stage + 1);
  }
}

void InterleavedTrials::take_turn(WindowStore& store, std::size_t position,
                                  const Progress& progress) {
  const Configuration& configuration = configurations_[position];
  const std::size_t stage = trials_[position].stages.size();
  const std::span stages = experiment_.stages();
  const Stopwatch watch;
  const double share = std::min(forecast_.share(), 1.0);
  check(position, stages[stage].round,
        store.take_stage([&] { progress(share, configuration.name); }));

  const double writing = trials_[position].stages.back().seconds;
  const std::size_t writes = stages[stage].end - (stage == 0 ? 0 : stages[stage - 1].end);
  forecast_.add_writes(weight_of_writes(configuration) * static_cast<double>(writes), writing);
  if (stages[stage].round > 0)
    forecast_.add_queries(queries_in_a_round(experiment_), watch.seconds() - writing);
}

void InterleavedTrials::check(std::size_t position, std::size_t round,
                              std::vector<std::uint64_t> answers) {
  if (position == order_.front()) {
    answers_[round] = std::move(answers);
    return;
  }
  const auto [ours, theirs] = std::ranges::mismatch(answers, answers_[round]);
  if (ours == answers.end()) return;
  throw_disagreement(experiment_.question(round, static_cast<std::size_t>(ours - answers.begin())),
                     configurations_[position], *ours, configurations_[order_.front()], *theirs);
}

std::vector<WindowTrial> InterleavedTrials::take_trials() {
  for (WindowTrial& trial : trials_)
    trial.stages.resize(trial.stages.size() < comparable_stages_ ? 0 : comparable_stages_);
  return std::move(trials_);
}

}  // namespace varve::experiments
