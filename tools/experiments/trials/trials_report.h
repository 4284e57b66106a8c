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

/// The group that starts a row.
report::Group naming_group(const Configuration& configuration, std::size_t position);

struct TimeUnit {
  std::string_view key;  ///< As programs get it.
  std::string_view symbol;
  double microseconds = 1;
};

inline constexpr TimeUnit microseconds = {"us", "µs", 1};
inline constexpr TimeUnit milliseconds = {"ms", "ms", 1000};

report::Group latency_group(const Latencies& latencies, const TimeUnit& unit);

/// Adds the memory and the flushes to the facts, and a warning if there were too few of those.
void add_buffer_facts(report::Report& report, const Options& options, std::uint64_t flushes);

/// `figures` are frontier charts.
report::Section frontier_section(std::vector<report::Figure> figures);

struct RunsOverTime {
  std::string name;
  std::span<const double> runs;
};

/// A chart for each, all to one scale.
report::Section runs_section(std::span<const RunsOverTime> series, std::size_t operations,
                             std::string_view operations_title);

double total_seconds(const Trial& trial);

std::uint64_t bytes_on_disk(const TreeStats& tree);

}  // namespace varve::experiments
