#include "tools/experiments/windows/window_experiment.h"

#include <fmt/core.h>

#include <utility>

#include "datasets/workloads/payloads.h"
#include "tools/experiments/trials/inspection.h"

namespace varve::experiments {
namespace {

/// A window's latency is its median over three passes, which filters out moments when the process
/// was descheduled. A pass that takes longer than this is hardly affected by them, and runs only
/// once.
constexpr double long_pass_seconds = 0.05;

/// Counts the components and nodes that each window visits. This also serves as a warm-up: it packs
/// the buffer and verifies new pages, which only the first reader after a write has to do.
void explain_windows(const Database& database, std::span<const Box> windows,
                     const std::function<void()>& on_progress, WindowCosts& costs) {
  for (const Box& window : windows) {
    on_progress();
    const Explanation work = database.explain({.window = window}, Answer::count);
    costs.components += work.components;
    costs.nodes += work.nodes;
  }
}

/// Times each window, and returns its hit count.
std::vector<std::uint64_t> time_windows(const Database& database, std::span<const Box> windows,
                                        const std::function<void()>& on_progress,
                                        WindowCosts& costs) {
  std::vector<std::uint64_t> hits(windows.size());
  const auto pass = [&] {
    std::vector<float> latencies(windows.size());
    for (std::size_t i = 0; i < windows.size(); ++i) {
      on_progress();
      const Stopwatch watch;
      hits[i] = database.count(windows[i]);
      latencies[i] = watch.microseconds();
    }
    return latencies;
  };
  const Stopwatch watch;
  std::vector<float> latencies = pass();
  if (watch.seconds() < long_pass_seconds) {
    const std::vector<float> second = pass();
    const std::vector<float> third = pass();
    for (std::size_t i = 0; i < windows.size(); ++i) {
      const auto [low, high] = std::minmax(second[i], third[i]);
      latencies[i] = std::clamp(latencies[i], low, high);
    }
  }
  costs.rounds.push_back(Latencies::of(latencies).mean);
  costs.samples.insert(costs.samples.end(), latencies.begin(), latencies.end());
  for (const std::uint64_t count : hits) costs.hits += count;
  return hits;
}

}  // namespace

WindowExperiment::WindowExperiment(datasets::WindowWorkload workload)
    : workload_(std::move(workload)), buffer_(workload_.ids.size(), [this](std::size_t i) {
        return stored_size(workload_.geometries[i]) +
               datasets::Payloads::size_with(workload_.settings.payload);
      }) {}

WindowTrial WindowExperiment::run(Database& database, const Step& step) const {
  WindowTrial trial;
  trial.windows.resize(workload_.settings.sigmas.size());
  datasets::Payloads payloads(workload_.settings.payload);
  WriteBatch batch;
  std::size_t written = 0;
  const auto share = [&] {
    return static_cast<double>(written) / static_cast<double>(workload_.ids.size());
  };
  const std::function<void()> on_progress = [&] { step(share()); };

  for (const auto& [end, windows] : workload_.phases) {
    const Stopwatch watch;
    while (written < end) {
      batch.clear();
      for (; written < end && batch.size() < buffer_.batch; ++written)
        batch.put(workload_.ids[written], workload_.geometries[written], payloads.next());
      database.write(batch, Durability::logged);
      trial.note_runs(share(), [&] { return count_runs(database, WhichTree::index); });
      on_progress();
    }
    database.wait_for_merges();
    trial.seconds.push_back(watch.seconds());

    for (std::size_t i = 0; i < windows.size(); ++i) {
      explain_windows(database, windows[i], on_progress, trial.windows[i]);
      const auto hits = time_windows(database, windows[i], on_progress, trial.windows[i]);
      trial.answers.insert(trial.answers.end(), hits.begin(), hits.end());
    }
  }
  for (WindowCosts& costs : trial.windows) {
    std::vector<float> samples = std::exchange(costs.samples, {});
    costs.latencies = Latencies::of(samples);
  }
  trial.stats = database.stats();
  trial.boxes = component_boxes(database);
  return trial;
}

std::string WindowExperiment::question(std::size_t answer) const {
  const std::size_t queries = workload_.settings.queries;
  const std::size_t sigmas = workload_.settings.sigmas.size();
  const std::size_t round = 1 + answer / queries / sigmas;
  const auto [west, south, east, north] =
      workload_.phases[round].windows[answer / queries % sigmas][answer % queries];
  return fmt::format("the hits of the window {},{},{},{} in round {}", west, south, east, north,
                     round);
}

}  // namespace varve::experiments
