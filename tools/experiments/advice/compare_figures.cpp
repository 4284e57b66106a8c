#include <fmt/core.h>

#include <set>

#include "tools/experiments/trials/trials_report.h"
#include "tools/experiments/windows/window_report.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

constexpr std::size_t points_on_a_map = 3000;

report::Figure frontier_at(const Trials<WindowTrial>& trials, std::size_t sigma,
                           const std::string& caption) {
  std::vector<report::Costs> costs;
  for (const WindowTrial& trial : trials.results) {
    const IndexStats& index = trial.stats.indexes.front();
    costs.push_back({trials.configurations[costs.size()].name, index.comparator,
                     index.write_amplification, trial.windows[sigma].latencies.mean});
  }
  return {caption, report::frontier_chart(costs, "write amplification", "mean latency, µs")};
}

report::Figure latency_at(const Trials<WindowTrial>& trials, std::size_t sigma,
                          const std::string& caption) {
  std::vector<report::LatencyBar> bars;
  for (const WindowTrial& trial : trials.results) {
    const Latencies& latencies = trial.windows[sigma].latencies;
    bars.push_back({trials.configurations[bars.size()].name, latencies.mean, latencies.p99});
  }
  return {caption, report::latency_chart(bars)};
}

/// The number of runs depends only on the policy, so each policy gets one chart.
report::Section runs_of_policies(const Trials<WindowTrial>& trials, std::size_t writes) {
  std::set<std::string> seen;
  std::vector<RunsOverTime> series;
  for (const WindowTrial& trial : trials.results) {
    const std::string& policy = trial.stats.indexes.front().policy;
    if (seen.insert(policy).second) series.push_back({policy, trial.runs});
  }
  return runs_section(series, writes, "records written");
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

report::Section maps_of_partitioners(const Trials<WindowTrial>& trials,
                                     std::span<const Point> points) {
  report::Section section{
      "Where the components lie",
      "The boxes of the components in the largest run at the end, over a sample of the data; with "
      "no partitioner, those of all runs. A window must enter each box that it meets. The blue is "
      "deeper where they overlap, and the depth is how many hold a point, on average.",
      {}};
  std::set<std::string> seen;
  for (std::size_t i = 0; i < trials.results.size(); ++i) {
    const WindowTrial& trial = trials.results[i];
    const IndexStats& index = trial.stats.indexes.front();
    const std::string kind =
        fmt::format("{}, {}", index.partitioner == "none" ? "no partitioner" : index.partitioner,
                    index.comparator);
    if (trial.boxes.empty() || !seen.insert(kind).second) continue;
    const std::vector<Box> boxes = boxes_to_show(trial.boxes);
    section.figures.push_back(
        {fmt::format("{} (#{}): {}, depth {:.1f}", kind, i + 1,
                     report::counted(boxes.size(), "box", "es"), boxes_over_a_point(boxes, points)),
         report::box_map(boxes, points)});
  }
  return section;
}

}  // namespace

std::vector<report::Section> window_figures(const datasets::WindowWorkload& workload,
                                            const Trials<WindowTrial>& trials) {
  const datasets::WindowSettings& settings = workload.settings;
  std::vector<report::Figure> frontiers;
  std::vector<report::Figure> latencies;
  for (std::size_t i = 0; i < settings.sigmas.size(); ++i) {
    const double hits = static_cast<double>(trials.results.front().windows[i].hits) /
                        static_cast<double>(settings.rounds * settings.queries);
    const std::string caption =
        fmt::format("σ={}: {} hits a window", settings.sigmas[i], report::rounded(hits));
    frontiers.push_back(frontier_at(trials, i, caption));
    latencies.push_back(latency_at(trials, i, caption));
  }
  return {frontier_section(std::move(frontiers)),
          {"Latency by σ", "The time to count the features in a window, with warm caches.",
           std::move(latencies)},
          runs_of_policies(trials, workload.ids.size()),
          maps_of_partitioners(trials, workload.sample(points_on_a_map))};
}

}  // namespace varve::experiments
