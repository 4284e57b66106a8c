#include <fmt/core.h>

#include <numeric>
#include <set>

#include "tools/experiments/advice/compare_report.h"
#include "tools/experiments/advice/size_notes.h"
#include "tools/experiments/trials/trials_report.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

constexpr std::size_t points_on_a_map = 3000;

report::Figure costs_chart(const Comparison& comparison, std::size_t advised) {
  const Contender& baseline = comparison.costs[comparison.baseline];
  std::vector<report::Costs> costs;
  for (const Assessment& row : comparison.rows) {
    const Contender& ours = comparison.costs[costs.size()];
    costs.push_back({row.configuration.name, row.configuration.options.index.comparator,
                     ours.writing / baseline.writing, ours.query_cost() / baseline.query_cost()});
  }
  return {
      fmt::format("Write cost against query cost, where {} (#{}) have 1. Lower and further left "
                  "is better.",
                  baseline_in_words(comparison.situation), comparison.baseline + 1),
      report::frontier_chart(costs, "cost of a write", "cost of a query", advised)};
}

report::Section latency_section(const Comparison& comparison) {
  report::Section section{
      "Measured latency", "The time to count the features in a query, with warm caches.", {}};
  for (std::size_t size = 0; size < comparison.rows.front().latencies.size(); ++size) {
    std::vector<report::LatencyBar> bars;
    bars.reserve(comparison.rows.size());
    for (const Assessment& row : comparison.rows)
      bars.push_back({row.configuration.name, row.latencies[size].mean, row.latencies[size].p99});
    section.figures.push_back({size_in_words(comparison, size), report::latency_chart(bars)});
  }
  return section;
}

/// The number of runs depends only on the policy, so each policy gets one chart.
report::Section runs_of_policies(const Comparison& comparison) {
  std::set<std::string> seen;
  std::vector<RunsOverTime> series;
  for (const Assessment& row : comparison.rows) {
    const std::string& policy = row.configuration.options.index.policy;
    if (seen.insert(policy).second) series.push_back({policy, row.trial.runs});
  }
  return runs_section(series, comparison.experiment.workload().ids.size(), "records written");
}

/// Returns the boxes of the run with the most components or, if no run is partitioned, the box of
/// every run.
std::vector<Box> boxes_to_show(const std::vector<std::vector<Box>>& runs) {
  std::vector<Box> boxes = *std::ranges::max_element(runs, {}, &std::vector<Box>::size);
  if (boxes.size() > 1) return boxes;
  boxes.clear();
  for (const std::vector<Box>& run : runs) boxes.push_back(run.front());
  return boxes;
}

double boxes_over_a_point(std::span<const Box> boxes, std::span<const Point> points) {
  double total = 0;
  for (const Point& point : points) {
    total += static_cast<double>(
        std::ranges::count_if(boxes, [&](const Box& box) { return datasets::holds(box, point); }));
  }
  return total / static_cast<double>(points.size());
}

std::string layout_of(const IndexOptions& index) {
  return fmt::format("{}, {}", index.partitioner == "none" ? "no partitioner" : index.partitioner,
                     index.comparator);
}

/// The first row of each kind that has components, starting with the advised row.
template <class KindOf>
std::vector<const Assessment*> one_of_each(const Comparison& comparison, std::size_t advised,
                                           const KindOf& kind_of) {
  std::set<std::string> seen;
  std::vector<const Assessment*> rows;
  const auto add = [&](const Assessment& row) {
    if (!row.trial.boxes.empty() &&
        seen.insert(std::invoke(kind_of, row.configuration.options.index)).second)
      rows.push_back(&row);
  };
  add(comparison.rows[advised]);
  for (const Assessment& row : comparison.rows) add(row);
  return rows;
}

std::string label_of(const Assessment& row, std::size_t advised) {
  return fmt::format("#{}{}", row.number, row.number == advised + 1 ? ", recommended" : "");
}

/// The mean of a count over the queries of the size that the maps show.
std::string mean_on_maps(const Assessment& row, std::uint64_t QueryWork::* count) {
  const QueryWork& work = row.asked[row.asked.size() / 2];
  return report::rounded(static_cast<double>(work.*count) / static_cast<double>(work.queries));
}

report::Section maps_of_leaves(const Comparison& comparison, std::size_t advised) {
  const auto& [window, points] = comparison.experiment.close_up();
  report::Section section{
      "Why this comparator",
      fmt::format(
          "A close-up of the leaves of the largest run, with one query in orange ({}). A "
          "query opens each leaf that crosses its edge, so leaves of its own shape suit it.",
          size_in_words(comparison, comparison.rows.front().asked.size() / 2)),
      {}};
  for (const Assessment* const row : one_of_each(comparison, advised, &IndexOptions::comparator)) {
    section.figures.push_back(
        {fmt::format("{} ({}): a query visits {} nodes",
                     row->configuration.options.index.comparator, label_of(*row, advised),
                     mean_on_maps(*row, &QueryWork::nodes)),
         report::box_map(row->trial.leaves, points, window)});
  }
  return section;
}

report::Section maps_of_components(const Comparison& comparison, std::size_t advised) {
  const std::vector<Point> points = comparison.experiment.workload().sample(points_on_a_map);
  report::Section section{
      "Why this partitioner",
      "The boxes of the components in the largest run; with no partitioner, those of all runs. A "
      "query enters each box that it meets, and a merge rewrites each that it touches. The depth "
      "is "
      "how many of these hold a point, on average.",
      {}};
  for (const Assessment* const row : one_of_each(comparison, advised, layout_of)) {
    const std::vector<Box> boxes = boxes_to_show(row->trial.boxes);
    section.figures.push_back(
        {fmt::format("{} ({}): {}, depth {:.1f}. A query enters {} components, and an entry is "
                     "written {:.1f} times",
                     layout_of(row->configuration.options.index), label_of(*row, advised),
                     report::counted(boxes.size(), "box", "es"), boxes_over_a_point(boxes, points),
                     mean_on_maps(*row, &QueryWork::components), row->totals().write_amplification),
         report::box_map(boxes, points, comparison.experiment.close_up().window)});
  }
  return section;
}

}  // namespace

void add_figures(report::Report& report, const Comparison& comparison) {
  if (!report.advice) return;
  const std::size_t advised = report.advice->row;
  report.advice->chart = costs_chart(comparison, advised);
  report.sections = {maps_of_leaves(comparison, advised), maps_of_components(comparison, advised),
                     latency_section(comparison), runs_of_policies(comparison)};
}

}  // namespace varve::experiments
