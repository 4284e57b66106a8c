#include "tools/experiments/windows/window_report.h"

#include <fmt/core.h>

#include <cmath>

#include "tools/experiments/trials/trials_report.h"
#include "tools/experiments/trials/verdict.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

using datasets::WindowSettings;
using datasets::WindowWorkload;
using report::Cell;

double writes_per_second(const WindowWorkload& workload, const WindowTrial& trial) {
  return static_cast<double>(workload.ids.size()) / total_seconds(trial);
}

report::Group writing_group(const WindowWorkload& workload, const WindowTrial& trial) {
  const IndexStats& index = trial.stats.indexes.front();
  const auto rate = static_cast<std::uint64_t>(std::round(writes_per_second(workload, trial)));
  return {{Cell::words("policy", "", index.policy), Cell::words("comparator", "", index.comparator),
           Cell::words("partitioner", "", index.partitioner),
           Cell::words("maintenance", "", index.maintenance),
           Cell::words("structure", "", index.structure),
           Cell::count("writes_per_second", "writes/s", rate),
           Cell::measure("write_amplification", "amp.", index.write_amplification),
           Cell::size("index_bytes", "index size", bytes_on_disk(index)),
           Cell::size("bytes", "", trial.stats.bytes), Cell::count("flushes", "", index.flushes),
           Cell::count("merges", "", index.merges),
           Cell::measure("stall_seconds", "", trial.stats.stall_seconds)},
          "writing"};
}

report::Group window_group(const WindowSettings& settings, double sigma, const WindowCosts& costs) {
  const auto mean = [&](std::uint64_t total) {
    return static_cast<double>(total) / static_cast<double>(settings.rounds * settings.queries);
  };
  const std::string spelled = fmt::format("{}", sigma);
  return {{{"sigma", "", spelled, spelled},
           Cell::count("hits", "", costs.hits),
           Cell::measure("mean_hits", "", mean(costs.hits)),
           Cell::measure("read_amplification", "comp.", mean(costs.components)),
           Cell::measure("nodes", "nodes", mean(costs.nodes)),
           Cell::measure("mean_us", "mean", costs.latencies.mean),
           Cell::measure("p99_us", "p99", costs.latencies.p99)},
          fmt::format("σ={}: {} hits, µs", sigma, report::rounded(mean(costs.hits))),
          "queries",
          "_" + spelled};
}

void add_recommendations(report::Report& report, const WindowWorkload& workload,
                         const Trials<WindowTrial>& trials) {
  add_recommendation(report, trials, {"write-heavy", "writes less"}, [&](const WindowTrial& trial) {
    return Standing{total_seconds(trial),
                    report::rounded(writes_per_second(workload, trial)) + " writes a second",
                    trial.seconds, trial.stats.indexes.front().write_amplification};
  });
  const std::vector<double>& sigmas = workload.settings.sigmas;
  const auto add_for = [&](const std::string& use, std::size_t i) {
    add_recommendation(report, trials, {use, "visits fewer nodes"}, [&](const WindowTrial& trial) {
      const WindowCosts& costs = trial.windows[i];
      return Standing{
          costs.latencies.mean,
          fmt::format("{} µs at σ={}", report::rounded(costs.latencies.mean), sigmas[i]),
          costs.rounds, static_cast<double>(costs.nodes)};
    });
  };
  if (sigmas.size() == 1) return add_for("windows", 0);
  add_for("large-window", 0);
  add_for("small-window", sigmas.size() - 1);
}

}  // namespace

std::optional<std::string> coverage_warning(const WindowWorkload& workload) {
  const std::vector<Point> points = workload.sample(500);
  const std::vector<Box>& largest = workload.phases.back().windows.front();
  const std::span windows = std::span(largest).first(std::min<std::size_t>(largest.size(), 200));
  double covered = 0;
  for (const Box& window : windows) {
    covered += static_cast<double>(std::ranges::count_if(
        points, [&](const Point& point) { return datasets::holds(window, point); }));
  }
  covered /= static_cast<double>(windows.size() * points.size());
  if (covered <= 0.5 || !workload.settings.world) return std::nullopt;
  return fmt::format(
      "a window at σ={} covers most of the data ({:.0f}%); --relative makes windows a share of the "
      "data's extent",
      workload.settings.sigmas.front(), 100 * covered);
}

report::Report window_report(const std::string& source, const WindowWorkload& workload,
                             const Trials<WindowTrial>& trials) {
  const WindowSettings& settings = workload.settings;
  report::Report report{"Index configurations on " + source};
  report.facts = {Cell::words("source", "", source),
                  Cell::count("records", "records", workload.ids.size()),
                  Cell::words("order", "order", settings.shuffles ? "random" : "file"),
                  Cell::size("payload", "payload", settings.payload),
                  Cell::measure("updates", settings.updates > 0 ? "updates" : "", settings.updates),
                  Cell::count("rounds", "rounds", settings.rounds),
                  Cell::count("queries", "queries", settings.queries),
                  Cell::words("windows", settings.world ? "" : "windows",
                              settings.world ? "absolute" : "relative"),
                  Cell::count("seed", "seed", settings.seed)};
  std::uint64_t flushes = UINT64_MAX;
  for (std::size_t i = 0; i < trials.results.size(); ++i) {
    const WindowTrial& trial = trials.results[i];
    flushes = std::min(flushes, trial.stats.primary.flushes);
    report::Row row = {naming_group(trials.configurations[i], i), writing_group(workload, trial)};
    for (std::size_t s = 0; s < settings.sigmas.size(); ++s)
      row.push_back(window_group(settings, settings.sigmas[s], trial.windows[s]));
    report.table.push_back(std::move(row));
  }
  add_buffer_facts(report, trials.configurations.front().options, flushes);
  report.legend =
      "amp. is the index's write amplification. For a window, comp. and nodes are the components "
      "and nodes visited, and mean and p99 are microseconds. Every configuration found the same "
      "hits.";
  add_recommendations(report, workload, trials);
  report.sections = window_figures(workload, trials);
  return report;
}

}  // namespace varve::experiments
