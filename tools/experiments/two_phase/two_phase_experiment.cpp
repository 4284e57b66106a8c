#include "tools/experiments/two_phase/two_phase_experiment.h"

#include <algorithm>
#include <chrono>
#include <thread>

#include "tools/experiments/keys/key_client.h"
#include "tools/experiments/trials/inspection.h"
#include "tools/experiments/trials/trials_report.h"

namespace varve::experiments {
namespace {

/// In seconds. Bounds the delay in reacting to Ctrl-C, however slowly records arrive.
constexpr double longest_sleep = 0.1;

/// The load is not measured, so it need not keep to the limit on I/O.
void preload_unthrottled(Database& database, KeyClient& client, std::size_t batch,
                         const Step& step) {
  const Options options = database.options();
  Options unthrottled = options;
  unthrottled.io_rate = 0;
  database.configure(unthrottled);
  client.preload(batch, step);
  database.configure(options);
  database.wait_for_merges();
}

void sleep_until(const Stopwatch& watch, double seconds, const std::function<void()>& on_progress) {
  on_progress();
  for (; watch.seconds() < seconds; on_progress()) {
    const double left = std::min(seconds - watch.seconds(), longest_sleep);
    std::this_thread::sleep_for(std::chrono::duration<double>(left));
  }
}

Latencies latencies_of(std::span<const TimedBatch> batches) {
  std::vector<float> samples(batches.size());
  std::ranges::transform(batches, samples.begin(), [](const TimedBatch& batch) {
    return static_cast<float>(1e6 * (batch.written - batch.arrived));
  });
  return Latencies::of(samples);
}

/// The testing phase uses the fair scheduler. Greedy would starve the large merges, and so report a
/// rate that cannot be sustained.
Configuration as_tested(Configuration configuration) {
  configuration.options.scheduler = "fair";
  configuration.name = "testing phase";
  configuration.flags += " in the testing phase";
  return configuration;
}

}  // namespace

TwoPhaseExperiment::TwoPhaseExperiment(const datasets::KeySettings& settings,
                                       std::vector<double> loads)
    : buffer_(buffer_for(settings)), workload_(settings), loads_(std::move(loads)) {}

std::vector<RunningPhase> TwoPhaseExperiment::run_phases(
    const std::vector<Configuration>& configurations, Syncs syncs, const Progress& progress) const {
  std::vector<Configuration> tested;
  const auto test_of = [&](const Configuration& configuration) {
    const auto found =
        std::ranges::find(tested, as_tested(configuration).options, &Configuration::options);
    return static_cast<std::size_t>(found - tested.begin());
  };
  for (const Configuration& configuration : configurations) {
    if (test_of(configuration) == tested.size()) tested.push_back(as_tested(configuration));
  }

  Turns turns(progress, tested.size() + configurations.size() * loads_.size());
  std::vector<PacedTrial> tests;
  tests.reserve(tested.size());
  for (const Configuration& configuration : tested)
    tests.push_back(run_trial(*this, configuration, syncs, turns, std::nullopt));

  std::vector<RunningPhase> phases;
  for (const Configuration& configuration : configurations) {
    const double highest =
        static_cast<double>(workload_.operations) / total_seconds(tests[test_of(configuration)]);
    for (const double load : loads_) {
      phases.push_back({configuration, load, highest,
                        run_trial(*this, configuration, syncs, turns, load * highest)});
      require_agreement(*this, configuration, phases.back().trial, tested.front(), tests.front());
    }
  }
  return phases;
}

PacedTrial TwoPhaseExperiment::run(Database& database, const Step& step,
                                   std::optional<double> rate) const {
  KeyClient client(database, workload_);
  preload_unthrottled(database, client, buffer_.batch, step);
  const double stalls_of_load = database.stats().stall_seconds;

  PacedTrial trial;
  std::size_t staged = 0;
  const std::function<void()> on_progress = [&] {
    step(workload_.share_after(workload_.preloaded + staged));
  };
  const Stopwatch watch;
  for (const datasets::KeyWorkload::Round& round : workload_.rounds) {
    for (const datasets::KeyOperation& operation : round.operations) {
      client.stage(operation.record);
      ++staged;
      if (staged % batch_size != 0 && staged < workload_.operations) continue;
      const double arrived = rate ? static_cast<double>(staged) / *rate : watch.seconds();
      sleep_until(watch, arrived, on_progress);
      client.commit();
      trial.batches.push_back({arrived, watch.seconds(), 1 + (staged - 1) % batch_size,
                               count_runs(database, WhichTree::primary)});
    }
  }
  database.wait_for_merges();
  trial.seconds = {watch.seconds()};

  trial.latencies = latencies_of(trial.batches);
  for (const std::uint32_t record : workload_.rounds.back().probes)
    client.perform({.record = record});
  trial.answers = {client.checksum()};
  trial.stats = database.stats();
  trial.stall_seconds = trial.stats.stall_seconds - stalls_of_load;
  return trial;
}

std::string TwoPhaseExperiment::question(std::size_t /*answer*/) {
  return "the checksum of a sample of the records";
}

}  // namespace varve::experiments
