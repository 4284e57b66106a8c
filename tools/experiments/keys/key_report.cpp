#include "tools/experiments/keys/key_report.h"

#include <fmt/core.h>

#include <cmath>

#include "tools/experiments/trials/trials_report.h"
#include "tools/experiments/trials/verdict.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

using datasets::KeyWorkload;
using report::Cell;

double operations_per_second(const KeyWorkload& workload, const KeyTrial& trial) {
  return static_cast<double>(workload.operations) / total_seconds(trial);
}

report::Row key_row(report::Group name, const KeyWorkload& workload, const KeyTrial& trial) {
  const TreeStats& primary = trial.stats.primary;
  const auto rate = static_cast<std::uint64_t>(std::round(operations_per_second(workload, trial)));
  return {std::move(name),
          {{Cell::words("workload", "", std::string(workload.settings.mix.name)),
            Cell::words("primary_policy", "", primary.policy),
            Cell::words("choices", "", primary.choices),
            Cell::count("operations_per_second", "ops/s", rate),
            Cell::measure("stall_seconds", "stalls, s", trial.stall_seconds)},
           "throughput"},
          latency_group(trial.latencies, microseconds),
          {{Cell::measure("write_amplification", "write", primary.write_amplification),
            Cell::measure("read_amplification", "read", trial.read_amplification),
            Cell::measure("space_amplification", "space", trial.space_amplification),
            Cell::size("bytes", "", trial.stats.bytes), Cell::count("flushes", "", primary.flushes),
            Cell::count("merges", "", primary.merges)},
           "amplification"},
          {{Cell::measure(
                "peak_space", "peak",
                static_cast<double>(trial.disk.peak) / static_cast<double>(trial.stats.bytes)),
            Cell::size("transient_bytes", "transient", trial.disk.transient)},
           "disk"}};
}

std::vector<report::Section> key_figures(const KeyWorkload& workload,
                                         const Trials<KeyTrial>& trials) {
  std::vector<report::Costs> costs;
  std::vector<report::LatencyBar> bars;
  std::vector<RunsOverTime> series;
  for (const KeyTrial& trial : trials.results) {
    const std::string& name = trials.configurations[costs.size()].name;
    costs.push_back({name, "", trial.stats.primary.write_amplification, trial.read_amplification});
    bars.push_back({name, trial.latencies.mean, trial.latencies.p99});
    series.push_back({name, trial.runs});
  }
  return {frontier_section({{"A point read", report::frontier_chart(costs, "write amplification",
                                                                    "components probed")}}),
          {"Latency",
           "A few long stalls can put the mean above the 99th percentile.",
           {{"All operations", report::latency_chart(bars)}}},
          runs_section(series, workload.operations, "operations")};
}

}  // namespace

std::vector<Cell> key_facts(const KeyWorkload& workload) {
  const datasets::KeySettings& settings = workload.settings;
  return {Cell::count("records", "records", settings.records),
          Cell::count("operations", "operations", workload.operations),
          Cell::words("order", "order", settings.hashes ? "hashed" : "sequential"),
          Cell::size("payload", "payload", settings.payload),
          Cell::count("seed", "seed", settings.seed)};
}

report::Report key_report(const KeyWorkload& workload, const Trials<KeyTrial>& trials) {
  const datasets::KeySettings& settings = workload.settings;
  report::Report report{
      fmt::format("Primary policies on {} ({})", settings.mix.name, settings.mix.summary)};
  report.facts = key_facts(workload);
  add_buffer_facts(report, trials.configurations.front().options,
                   trials.results.front().stats.primary.flushes);
  for (std::size_t i = 0; i < trials.results.size(); ++i) {
    report.table.push_back(
        key_row(naming_group(trials.configurations[i], i), workload, trials.results[i]));
  }
  report.legend =
      "Write amplification counts the load too. Read amplification is the components that a point "
      "read probes, and space amplification the bytes on disk for each byte of the records. "
      "The peak is the most on disk over what is there at the end, and transient is the deepest "
      "fall from a peak.";

  add_recommendation(report, trials, {"throughput", "writes less"}, [&](const KeyTrial& trial) {
    return Standing{
        total_seconds(trial),
        report::rounded(operations_per_second(workload, trial)) + " operations a second",
        trial.seconds, trial.stats.primary.write_amplification};
  });
  add_recommendation(
      report, trials, {"low-latency", "probes fewer components"}, [](const KeyTrial& trial) {
        return Standing{trial.latencies.p99, report::rounded(trial.latencies.p99) + " µs at p99",
                        trial.p99_of_rounds, trial.read_amplification};
      });
  report.sections = key_figures(workload, trials);
  return report;
}

}  // namespace varve::experiments
