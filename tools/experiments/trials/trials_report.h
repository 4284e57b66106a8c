#pragma once

#include <span>
#include <string>
#include <vector>

#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/trials/trials.h"
#include "tools/report/charts.h"
#include "tools/report/report.h"

// The parts that the reports of all experiments share.

namespace varve::experiments {

/// The first group of a row, which names the configuration.
report::Group naming_group(const Configuration& configuration, std::size_t position);

struct TimeUnit {
  std::string_view key;  ///< The unit's name in JSON and CSV keys.
  std::string_view symbol;
  double microseconds = 1;
};

inline constexpr TimeUnit microseconds = {"us", "µs", 1};
inline constexpr TimeUnit milliseconds = {"ms", "ms", 1000};

report::Group latency_group(const Latencies& latencies, const TimeUnit& unit);

/// Adds the memory budget and the number of flushes to the report's facts. Warns if there were too
/// few flushes.
void add_buffer_facts(report::Report& report, const Options& options, std::uint64_t flushes);

/// `figures` are frontier charts.
report::Section frontier_section(std::vector<report::Figure> figures);

struct RunsOverTime {
  std::string name;
  std::span<const double> runs;
};

/// One chart for each series, all to the same scale.
report::Section runs_section(std::span<const RunsOverTime> series, std::size_t operations,
                             std::string_view operations_title);

double total_seconds(const Trial& trial);

std::uint64_t bytes_on_disk(const TreeStats& tree);

}  // namespace varve::experiments
