#include "tools/experiments/two_phase/two_phase_report.h"

#include <fmt/core.h>

#include <algorithm>

#include "tools/experiments/keys/key_report.h"
#include "tools/experiments/trials/trials_report.h"

namespace varve::experiments {
namespace {

using report::Cell;

/// Finer slices would show how batches happen to fall into slices, and not how the rate changes.
constexpr std::size_t max_slices = 100;
constexpr std::size_t min_batches_per_slice = 10;

report::Row phase_row(const RunningPhase& phase, std::size_t position, std::size_t operations) {
  const Options& options = phase.configuration.options;
  const PacedTrial& trial = phase.trial;
  const double rate = static_cast<double>(operations) / trial.batches.back().written;
  const std::size_t most_runs = std::ranges::max(trial.batches, {}, &TimedBatch::runs).runs;
  return {naming_group(phase.configuration, position),
          {{Cell::words("scheduler", "", options.scheduler),
            Cell::words("maintenance", "", options.index.maintenance),
            Cell::measure("load_percent", "load, %", 100 * phase.load),
            Cell::measure("highest_rate", "highest", phase.highest_rate),
            Cell::measure("writes_per_second", "written", rate)},
           "records a second"},
          latency_group(trial.latencies, milliseconds),
          {{Cell::measure("stall_seconds", "stalls, s", trial.stall_seconds),
            Cell::count("most_runs", "most runs", most_runs),
            Cell::measure("write_amplification", "", trial.stats.primary.write_amplification)},
           "merging"}};
}

std::vector<report::Section> phase_figures(std::span<const RunningPhase> phases) {
  std::vector<report::Section> sections;
  std::vector<Timeline> timelines;
  for (const RunningPhase& phase : phases) {
    const std::vector<TimedBatch>& batches = phase.trial.batches;
    timelines.emplace_back(
        batches, batches.back().written,
        std::clamp<std::size_t>(batches.size() / min_batches_per_slice, 1, max_slices));
  }
  const auto add = [&](report::Section section, std::vector<double> Timeline::* values,
                       std::string_view unit) {
    double most = 0;
    for (const Timeline& timeline : timelines)
      most = std::max(most, std::ranges::max(timeline.*values));
    for (std::size_t i = 0; i < phases.size(); ++i) {
      section.figures.push_back(
          {fmt::format("{} at {:g}%", phases[i].configuration.name, 100 * phases[i].load),
           report::time_chart(timelines[i].*values, {unit, most},
                              {"seconds", phases[i].trial.batches.back().written})});
    }
    sections.push_back(std::move(section));
  };
  add({"Throughput over time",
       "A level line keeps up with the arrivals. A dip is a stall, and the peak after it works off "
       "the queue.",
       {}},
      &Timeline::rates, "records a second");
  add({"Latency over time", "The longest that a batch took, by the time of its arrival.", {}},
      &Timeline::latencies, "ms");
  add({"Runs over time", "Of the primary. Writes wait while a tree is at its component limit.", {}},
      &Timeline::runs, "runs");
  return sections;
}

}  // namespace

Timeline::Timeline(std::span<const TimedBatch> batches, double seconds, std::size_t slices)
    : rates(slices), latencies(slices), runs(slices) {
  const double length = seconds / static_cast<double>(slices);
  const auto slice_at = [&](double time) {
    return std::min(static_cast<std::size_t>(time / length), slices - 1);
  };
  for (const TimedBatch& batch : batches) {
    rates[slice_at(batch.written)] += static_cast<double>(batch.records) / length;
    double& longest = latencies[slice_at(batch.arrived)];
    longest = std::max(longest, 1000 * (batch.written - batch.arrived));
    std::ranges::fill(std::span(runs).subspan(slice_at(batch.written)),
                      static_cast<double>(batch.runs));
  }
}

report::Report two_phase_report(const datasets::KeyWorkload& workload,
                                std::span<const RunningPhase> phases) {
  const Options& options = phases.front().configuration.options;
  report::Report report{"Write latency at a share of the highest rate", key_facts(workload)};
  report.facts.push_back(
      Cell::size("io_rate", options.io_rate > 0 ? "I/O a second" : "", options.io_rate));
  add_buffer_facts(report, options, phases.front().trial.stats.primary.flushes);
  for (std::size_t i = 0; i < phases.size(); ++i)
    report.table.push_back(phase_row(phases[i], i, workload.operations));
  report.legend = fmt::format(
      "The highest rate is that of a writer that never pauses, under the fair scheduler. Latency "
      "is "
      "that of a batch of {} updates, from its arrival.",
      TwoPhaseExperiment::batch_size);
  report.sections = phase_figures(phases);
  return report;
}

}  // namespace varve::experiments
