#include "tools/experiments/advice/compare_report.h"

#include <fmt/core.h>

#include <cmath>

#include "datasets/workloads/window_sizes.h"
#include "tools/experiments/advice/advice.h"
#include "tools/experiments/advice/size_notes.h"
#include "tools/experiments/trials/trials_report.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

using datasets::WindowSettings;
using datasets::WindowWorkload;
using report::Cell;

bool is_planar(const Comparison& comparison) {
  return comparison.rows.front().configuration.options.planar.has_value();
}

/// In metres, or in a planar store's units.
datasets::WindowSize size_of_windows(const Comparison& comparison, std::size_t size) {
  std::vector<Box> windows;
  for (const WindowWorkload::Phase& phase : comparison.experiment.workload().phases) {
    constexpr std::size_t enough = 4000;
    if (phase.windows.empty() || windows.size() >= enough) continue;
    windows.insert(windows.end(), phase.windows[size].begin(), phase.windows[size].end());
  }
  return is_planar(comparison) ? datasets::typical_size(windows)
                               : datasets::typical_size_in_metres(windows);
}

Cell spread_cell(std::string key, const Timing& timing) {
  Cell cell = Cell::measure(std::move(key), "±", timing.spread).added();
  cell.shown = report::percent(timing.spread);
  return cell;
}

report::Group cost_group(const Comparison& comparison, std::size_t row) {
  const Contender& ours = comparison.costs[row];
  const Contender& baseline = comparison.costs[comparison.baseline];
  report::Group group{
      {Cell::measure("write_cost", "write", ours.writing / baseline.writing).added()},
      fmt::format("cost; #{} is 1", comparison.rows[comparison.baseline].number)};
  if (!comparison.has_queries()) return group;
  group.cells.insert(group.cells.begin(),
                     Cell::measure("cost", "overall", comparison.relative_cost(row)).added());
  group.cells.push_back(
      Cell::measure("query_cost", "query", ours.query_cost() / baseline.query_cost()).added());
  return group;
}

report::Group writing_group(const WindowExperiment& experiment, const Assessment& row) {
  const IndexOptions& index = row.configuration.options.index;
  const StoreTotals& totals = row.totals();
  double seconds = 0;
  for (const StageResult& stage : row.trial.stages) seconds += stage.seconds;
  const auto writes = static_cast<double>(experiment.stages()[row.trial.stages.size() - 1].end);
  const auto rate = static_cast<std::uint64_t>(std::round(writes / seconds));
  return {{Cell::words("policy", "", index.policy), Cell::words("comparator", "", index.comparator),
           Cell::words("partitioner", "", index.partitioner),
           Cell::words("maintenance", "", index.maintenance),
           Cell::words("structure", "", index.structure),
           Cell::count("writes_per_second", "writes/s", rate),
           Cell::measure("write_amplification", "amp.", totals.write_amplification),
           Cell::size("index_bytes", "index size", totals.index_bytes),
           Cell::size("bytes", "", totals.bytes), Cell::count("flushes", "", totals.flushes),
           Cell::count("merges", "", totals.merges),
           Cell::measure("stall_seconds", "", totals.stall_seconds),
           Cell::count("bytes_written", "", row.written.bytes).added(),
           Cell::count("files_written", "", row.written.files).added(),
           Cell::count("entries_merged", "", row.written.merged_entries).added(),
           Cell::measure("predicted_us", "model", row.write_time.predicted).added(),
           Cell::measure("processor_us", "timed", row.write_time.measured).added(),
           spread_cell("spread", row.write_time)},
          "writing; µs for each"};
}

/// What all rows share of the queries of one size.
struct SizeOfQueries {
  double sigma = 0;
  datasets::WindowSize size;
  std::string words;
};

report::Group query_group(const SizeOfQueries& queries, const Assessment& row, std::size_t size) {
  const QueryWork& work = row.asked[size];
  const auto mean = [&](std::uint64_t total) {
    return static_cast<double>(total) / static_cast<double>(work.queries);
  };
  const std::string spelled = fmt::format("{}", queries.sigma);
  return {{{"sigma", "", spelled, spelled},
           Cell::count("hits", "", work.hits),
           Cell::measure("mean_hits", "", mean(work.hits)),
           Cell::measure("width", "", queries.size.width).added(),
           Cell::measure("height", "", queries.size.height).added(),
           Cell::measure("read_amplification", "comp.", mean(work.components)),
           Cell::measure("nodes", "nodes", mean(work.nodes)),
           Cell::measure("entries", "", mean(work.entries)).added(),
           Cell::measure("lookups", "", mean(work.lookups)).added(),
           Cell::measure("refined", "", mean(work.refined)).added(),
           Cell::measure("shape_tests", "", mean(work.shape_tests)).added(),
           Cell::measure("predicted_us", "model", row.query_times[size].predicted).added(),
           Cell::measure("mean_us", "timed", row.latencies[size].mean),
           spread_cell("spread", row.query_times[size]),
           Cell::measure("p99_us", "p99", row.latencies[size].p99)},
          fmt::format("{}, {} hits; µs", queries.words, report::rounded(mean(work.hits))),
          "queries",
          "_" + spelled};
}

report::Table table_of(const Comparison& comparison) {
  std::vector<SizeOfQueries> sizes;
  sizes.reserve(comparison.rows.front().asked.size());
  for (std::size_t size = 0; size < comparison.rows.front().asked.size(); ++size) {
    sizes.push_back({comparison.experiment.workload().settings.sigmas[size],
                     size_of_windows(comparison, size), size_in_words(comparison, size)});
  }
  report::Table table;
  for (const Assessment& row : comparison.rows) {
    report::Row cells = {naming_group(row.configuration, row.number - 1),
                         cost_group(comparison, table.size()),
                         writing_group(comparison.experiment, row)};
    for (std::size_t size = 0; size < sizes.size(); ++size)
      cells.push_back(query_group(sizes[size], row, size));
    table.push_back(std::move(cells));
  }
  return table;
}

std::vector<Cell> facts_of(const std::string& source, const Comparison& comparison) {
  const WindowWorkload& workload = comparison.experiment.workload();
  const WindowSettings& settings = workload.settings;
  const std::string made_up = settings.world ? "absolute" : "relative";
  const std::string windows = settings.given.empty() ? made_up : "given";
  return {Cell::words("source", "", source),
          Cell::count("records", "records", workload.ids.size()),
          Cell::words("order", "order", settings.shuffles ? "random" : "file"),
          Cell::size("payload", "payload", settings.payload),
          Cell::measure("reads", "reads", comparison.situation.reads),
          Cell::measure("updates", settings.updates > 0 ? "updates" : "", settings.updates),
          Cell::count("rounds", "rounds", settings.rounds),
          Cell::count("queries", "queries", settings.queries),
          Cell::words("windows", windows == "absolute" ? "" : "windows", windows),
          Cell::count("seed", "seed", settings.seed)};
}

}  // namespace

std::string size_in_words(const Comparison& comparison, std::size_t size) {
  const auto [width, height] = size_of_windows(comparison, size);
  const bool are_given = !comparison.experiment.workload().settings.given.empty();
  return (are_given ? "your queries, about " : "") +
         (is_planar(comparison)
              ? fmt::format("{:.3g} × {:.3g} units", width, height)
              : fmt::format("{} × {}", report::length(width), report::length(height)));
}

std::optional<std::string> coverage_warning(const WindowWorkload& workload) {
  if (!workload.settings.world || !workload.settings.given.empty()) return std::nullopt;
  const std::vector<Point> points = workload.sample(500);
  const std::vector<Box>& largest = workload.phases.back().windows.front();
  const std::span windows = std::span(largest).first(std::min<std::size_t>(largest.size(), 200));
  double covered = 0;
  for (const Box& window : windows) {
    covered += static_cast<double>(std::ranges::count_if(
        points, [&](const Point& point) { return datasets::holds(window, point); }));
  }
  covered /= static_cast<double>(windows.size() * points.size());
  if (covered <= 0.5) return std::nullopt;
  return fmt::format(
      "a window of --sigma {} covers most of the data ({:.0f}%); --relative makes windows a share "
      "of "
      "the data's extent, and without --sigma they suit the data",
      workload.settings.sigmas.front(), 100 * covered);
}

report::Report compare_report(const std::string& source, const Comparison& comparison) {
  report::Report report{"Index configurations on " + source, facts_of(source, comparison)};
  report.table = table_of(comparison);
  report.references = comparison.rows.size() - comparison.asked;
  std::uint64_t flushes = UINT64_MAX;
  for (const Assessment& row : comparison.rows) flushes = std::min(flushes, row.totals().flushes);
  add_buffer_facts(report, comparison.rows.front().configuration.options, flushes);
  report.legend = fmt::format(
      "The costs come from counted work, which is the same on every run, and are relative to {}. "
      "\"model\" is that work in microseconds of this machine, \"timed\" is what was measured, and "
      "± "
      "its spread. amp. is the index's write amplification; comp. and nodes are the components and "
      "nodes that a query visits. Every configuration found the same hits.",
      baseline_in_words(comparison.situation));
  if (!comparison.has_queries()) return report;
  if (comparison.rows.front().asked.front().hits == 0)
    report.warnings.emplace_back(
        "no query finds a record; are both in the same coordinates, with x first?");
  report.recommendations = recommendations_by_use(comparison);
  report.advice = overall_advice(comparison);
  return report;
}

}  // namespace varve::experiments
