#include "tools/experiments/advice/comparison.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "tools/experiments/trials/verdict.h"

namespace varve::experiments {
namespace {

/// The measured and the modelled microseconds of each turn.
struct TurnTimes {
  std::vector<double> measured;
  std::vector<double> modelled;

  /// `predicted` is still that of the reference machine.
  Timing timing(std::uint64_t operations) const {
    const double all_measured = std::reduce(measured.begin(), measured.end());
    const double all_modelled = std::reduce(modelled.begin(), modelled.end());
    std::vector<double> expected = modelled;
    for (double& time : expected) time *= all_measured / all_modelled;
    const auto count = static_cast<double>(operations);
    return {all_modelled / count, all_measured / count, noise_between(measured, expected)};
  }
};

void assess_writes(Assessment& row, std::span<const WindowExperiment::Stage> stages) {
  const bool has_moves = stages[row.trial.stages.size() - 1].moves > 0;
  TurnTimes times;
  WriteWork start;
  WriteWork so_far;
  for (std::size_t i = 0; i < row.trial.stages.size(); ++i) {
    const StageResult& result = row.trial.stages[i];
    const WriteWork before =
        std::exchange(so_far, {stages[i].end, stages[i].moves, result.totals.written_bytes,
                               result.totals.files, result.totals.flushes + result.totals.merges,
                               result.totals.merged_entries, result.totals.thinned_entries});
    if (has_moves && stages[i].round == 0) {
      start = so_far;
      continue;
    }
    times.measured.push_back(1e6 * result.processor_seconds);
    times.modelled.push_back(cost_of(so_far - before, row.configuration.options.index));
  }
  row.written = so_far - start;
  row.write_time = times.timing(row.written.writes);
}

void assess_queries(Assessment& row, std::size_t size) {
  TurnTimes times;
  QueryWork& total = row.asked.emplace_back();
  std::vector<float> samples;
  for (const StageResult& stage : row.trial.stages) {
    if (stage.queries.empty()) continue;
    const auto& [work, latencies] = stage.queries[size];
    total += work;
    samples.insert(samples.end(), latencies.begin(), latencies.end());
    times.measured.push_back(std::accumulate(latencies.begin(), latencies.end(), 0.0));
    times.modelled.push_back(cost_of(work, row.configuration.options.index));
  }
  row.query_times.push_back(times.timing(total.queries));
  row.latencies.push_back(Latencies::of(samples));
}

/// Scales the predictions to this machine, all by one factor: the median of measured over
/// predicted.
void calibrate(std::vector<Timing*> timings) {
  if (timings.empty()) return;
  const auto slowness = [](const Timing* timing) { return timing->measured / timing->predicted; };
  std::ranges::sort(timings, {}, slowness);
  const double factor = std::midpoint(slowness(timings[(timings.size() - 1) / 2]),
                                      slowness(timings[timings.size() / 2]));
  for (Timing* const timing : timings) timing->predicted *= factor;
}

std::size_t changes_between(const IndexOptions& a, const IndexOptions& b) {
  std::size_t changes = 0;
  for (const auto option :
       {&IndexOptions::policy, &IndexOptions::comparator, &IndexOptions::partitioner,
        &IndexOptions::maintenance, &IndexOptions::structure}) {
    if (a.*option != b.*option) ++changes;
  }
  return changes;
}

Contender costs_of(const Assessment& row, const IndexOptions& baseline, std::uint64_t memory) {
  const Options& options = row.configuration.options;
  const double job_share = static_cast<double>(options.memory) / static_cast<double>(memory);
  Contender costs{
      cost_of(row.written, options.index, job_share) / static_cast<double>(row.written.writes),
      {},
      changes_between(options.index, baseline)};
  for (const QueryWork& work : row.asked)
    costs.querying.push_back(cost_of(work, options.index) / static_cast<double>(work.queries));
  return costs;
}

}  // namespace

double Situation::writes_in_a_flush() const {
  const DataSize size = data.value_or(DataSize{1});
  const double record = static_cast<double>(size.bytes) / static_cast<double>(size.features);
  return std::max(static_cast<double>(memory) / 2 / (record + buffer_overhead), 1.0);
}

std::uint64_t Situation::flushes() const {
  const DataSize size = data.value_or(DataSize{});
  const double of_a_load = std::ceil(static_cast<double>(size.features) / writes_in_a_flush());
  return std::max(static_cast<std::uint64_t>(of_a_load), size.flushes);
}

Comparison::Comparison(const WindowExperiment& ran, const Candidates& candidates,
                       std::vector<WindowTrial> trials, Situation given)
    : experiment(ran), situation(std::move(given)) {
  for (std::size_t i = 0; i < trials.size(); ++i) {
    if (trials[i].stages.empty()) continue;
    if (i < candidates.asked) ++asked;
    if (i == candidates.baseline) baseline = rows.size();
    rows.push_back({i + 1, candidates.all[i], std::move(trials[i])});
  }
  std::vector<Timing*> write_times;
  std::vector<Timing*> query_times;
  for (Assessment& row : rows) {
    assess_writes(row, experiment.stages());
    for (std::size_t size = 0; size < row.trial.stages.back().queries.size(); ++size)
      assess_queries(row, size);
    costs.push_back(costs_of(row, rows[baseline].configuration.options.index, situation.memory));
    write_times.push_back(&row.write_time);
    for (Timing& timing : row.query_times) query_times.push_back(&timing);
  }
  calibrate(std::move(write_times));
  calibrate(std::move(query_times));
}

}  // namespace varve::experiments
