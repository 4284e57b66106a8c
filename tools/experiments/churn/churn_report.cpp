#include "tools/experiments/churn/churn_report.h"

#include <fmt/core.h>

#include <numeric>

#include "tools/experiments/trials/trials_report.h"
#include "tools/experiments/trials/verdict.h"
#include "tools/report/quantities.h"

namespace varve::experiments {
namespace {

using report::Cell;

report::Row churn_row(report::Group name, const ChurnTrial& trial) {
  const TreeStats& primary = trial.stats.primary;
  return {std::move(name),
          {{Cell::words("primary_policy", "", primary.policy),
            Cell::measure("blocks_per_mb", "blocks/MB", trial.blocks_per_megabyte)},
           "written"},
          {{Cell::count("levels", "levels", primary.runs.empty() ? 0 : primary.runs.back().level),
            Cell::measure("size_in_flushes", "size, flushes", trial.size_in_flushes),
            Cell::size("bytes", "on disk", trial.stats.bytes),
            Cell::count("features", "", trial.stats.features)},
           "at the end"},
          {{Cell::count("learning_requests", "requests", trial.learning_requests),
            Cell::words("choices", "choices", primary.choices)},
           "learning"}};
}

report::Section blocks_section(std::size_t requests, const Trials<ChurnTrial>& trials) {
  report::Section section{"Blocks written over time",
                          "The sum since the measuring began. A steady state is a straight line, "
                          "and a step is a full merge into a large level.",
                          {}};
  std::vector<std::vector<double>> sums;
  double most = 0;
  for (const ChurnTrial& trial : trials.results) {
    std::vector<double>& sum = sums.emplace_back(trial.blocks_of_rounds);
    std::partial_sum(sum.begin(), sum.end(), sum.begin());
    most = std::max(most, sum.back());
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    section.figures.push_back({trials.configurations[i].name,
                               report::time_chart(sums[i], {"blocks", most},
                                                  {"requests", static_cast<double>(requests)})});
  }
  return section;
}

}  // namespace

report::Report churn_report(const datasets::ChurnSettings& settings,
                            const Trials<ChurnTrial>& trials) {
  report::Report report{
      fmt::format("Primary policies on {} (inserts and deletes)", settings.name())};
  report.facts = {Cell::words("workload", "", std::string(settings.name())),
                  Cell::count("records", "records", settings.records),
                  Cell::count("operations", "operations", settings.operations),
                  Cell::size("payload", "payload", settings.payload),
                  Cell::count("seed", "seed", settings.seed)};
  if (settings.pattern == datasets::ChurnSettings::Pattern::normal) {
    const std::string sigma = fmt::format("{}", settings.sigma);
    report.facts.push_back({"sigma", "σ", sigma, sigma});
    report.facts.push_back(Cell::count("omega", "ω", settings.omega));
  }
  add_buffer_facts(report, trials.configurations.front().options,
                   trials.results.front().stats.primary.flushes);
  for (std::size_t i = 0; i < trials.results.size(); ++i) {
    const Configuration& configuration = trials.configurations[i];
    report.table.push_back(churn_row(naming_group(configuration, i), trials.results[i]));
    if (!trials.results[i].is_learning) continue;
    report.warnings.push_back(
        fmt::format("{} was still learning after {} requests for each record, and was measured so",
                    configuration.name, ChurnExperiment::max_learning));
  }
  report.legend =
      "Blocks are those of the primary's records, written by flushes and merges. Every request "
      "counts as the bytes of one record.";
  add_recommendation(
      report, trials, {"fewest-writes", "takes less disk"}, [](const ChurnTrial& trial) {
        return Standing{trial.blocks_per_megabyte,
                        report::rounded(trial.blocks_per_megabyte) + " blocks a MB",
                        trial.blocks_of_rounds, static_cast<double>(trial.stats.bytes)};
      });
  report.sections = {blocks_section(settings.operations, trials)};
  return report;
}

}  // namespace varve::experiments
