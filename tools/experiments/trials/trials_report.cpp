#include "tools/experiments/trials/trials_report.h"

#include <fmt/core.h>

#include <numeric>

#include "tools/experiments/trials/buffer_size.h"
#include "tools/report/quantities.h"

namespace varve::experiments {

using report::Cell;

report::Group naming_group(const Configuration& configuration, std::size_t position) {
  return {{Cell::count("number", "#", position + 1),
           Cell::words("name", "configuration", configuration.name)}};
}

report::Group latency_group(const Latencies& latencies, const TimeUnit& unit) {
  const auto cell = [&](std::string_view key, const char* heading, double value) {
    return Cell::measure(fmt::format("{}_{}", key, unit.key), heading, value / unit.microseconds);
  };
  return {{cell("mean", "mean", latencies.mean), cell("p50", "p50", latencies.p50),
           cell("p95", "p95", latencies.p95), cell("p99", "p99", latencies.p99),
           cell("p999", "p99.9", latencies.p999), cell("max", "max", latencies.most)},
          fmt::format("latency, {}", unit.symbol)};
}

void add_buffer_facts(report::Report& report, const Options& options, std::uint64_t flushes) {
  report.facts.push_back(Cell::size("memory", "memory", options.memory));
  report.facts.push_back(Cell::count("flushes", "flushes", flushes));
  if (flushes >= wanted_flushes) return;
  report.warnings.push_back(fmt::format(
      "with {} instead of {}, the policies differ less than they would in a large store; {}",
      report::counted(flushes, "flush", "es"), wanted_flushes,
      options.memory > Options::min_memory
          ? "give less --memory"
          : "the buffer is at its least, so it takes more records or a larger --payload"));
}

report::Section frontier_section(std::vector<report::Figure> figures) {
  return {"Write cost against read cost",
          "Lower and further left is better. Nothing beats a configuration on the frontier on both "
          "counts. The numbers are those of the table, and both axes are logarithmic.",
          std::move(figures)};
}

report::Section runs_section(std::span<const RunsOverTime> series, std::size_t operations,
                             std::string_view operations_title) {
  report::Section section{"Runs over time",
                          "Each flush adds a run, and each merge takes some away. A read may have "
                          "to look into all of them.",
                          {}};
  double most = 0;
  for (const RunsOverTime& one : series) most = std::max(most, std::ranges::max(one.runs));
  for (const auto& [name, runs] : series) {
    const double mean = std::reduce(runs.begin(), runs.end()) / static_cast<double>(runs.size());
    section.figures.push_back(
        {fmt::format("{}: mean {:.1f}", name, mean),
         report::time_chart(runs, {"runs", most},
                            {operations_title, static_cast<double>(operations)})});
  }
  return section;
}

double total_seconds(const Trial& trial) {
  return std::reduce(trial.seconds.begin(), trial.seconds.end());
}

std::uint64_t bytes_on_disk(const TreeStats& tree) {
  std::uint64_t bytes = 0;
  for (const RunStats& run : tree.runs) bytes += run.bytes;
  return bytes;
}

}  // namespace varve::experiments
