#include <fmt/core.h>

#include <numeric>

#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/compare_input.h"
#include "tools/cli/flags/candidates.h"
#include "tools/cli/flags/configurations.h"
#include "tools/cli/flags/reading_options.h"
#include "tools/cli/flags/store_options.h"
#include "tools/cli/flags/values.h"
#include "tools/experiments/advice/compare_report.h"
#include "tools/experiments/windows/interleaved_trials.h"

namespace varve::cli {
namespace {

using experiments::Candidates;
using experiments::Comparison;
using experiments::Situation;

Situation situation_from(const Arguments& arguments, bool is_store, const Options& options) {
  Situation situation{
      .has_more_writes = has_more_writes(arguments),
      .is_store = is_store,
      .memory = options.memory,
      .command = command_for_advice(arguments, is_store, flags_that_compare_compares())};
  if (arguments.has("--reads")) situation.reads = share_of(arguments, "--reads");
  return situation;
}

/// The baseline comes first, so that an interrupted run has it.
std::vector<std::size_t> order_of_turns(const Candidates& candidates) {
  std::vector<std::size_t> order(candidates.all.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_partition(order, [&](std::size_t i) { return i == candidates.baseline; });
  return order;
}

report::Report unfinished_report(const std::string& source, const Comparison& comparison,
                                 std::size_t configurations) {
  const std::span stages = comparison.experiment.stages();
  const auto [writes, moves, rounds] = stages[comparison.rows.front().trial.stages.size() - 1];
  report::Report report = compare_report(source, comparison);
  report.warnings = {
      fmt::format("the run was interrupted: this is {} of {} configurations, after {} of {} writes "
                  "and {} of {} "
                  "rounds",
                  comparison.rows.size(), configurations, report::grouped(writes),
                  report::grouped(stages.back().end), rounds, stages.back().round)};
  return report;
}

void run_compare(const Arguments& arguments) {
  const std::optional<Database> store = open_compared_store(arguments);
  const std::optional<Options> saved = store ? std::optional(store->options()) : std::nullopt;
  Candidates candidates = candidates_from(arguments, saved);
  const Options options = candidates.all[candidates.baseline].options;
  Situation situation = situation_from(arguments, store.has_value(), options);

  ExperimentRun run(arguments);
  auto [source, size, workload] = read_compare_input(arguments, store, options, run);
  situation.data = size;
  const experiments::WindowExperiment experiment(std::move(workload));
  if (const auto warning = experiments::coverage_warning(experiment.workload());
      warning && (arguments.has("--sigma") || arguments.has("--synthetic")))
    run.warn(*warning);
  add_references(candidates, arguments, saved, situation.fits_one_flush());
  run.size_buffers(candidates.all, experiment.buffer());

  experiments::InterleavedTrials trials(experiment, candidates.all, order_of_turns(candidates));
  try {
    run.with_progress([&](experiments::Syncs syncs, const experiments::Progress& progress) {
      trials.run(stores_at_once(experiment, candidates.all.front().options.memory), syncs,
                 progress);
    });
  } catch (const Interrupted&) {
    const Comparison part(experiment, candidates, trials.take_trials(), situation);
    if (!part.rows.empty())
      run.print_unfinished(unfinished_report(source, part, candidates.all.size()));
    throw;
  }
  const Comparison comparison(experiment, candidates, trials.take_trials(), situation);
  report::Report report = compare_report(source, comparison);
  if (arguments.has("--report")) add_figures(report, comparison);
  run.publish(std::move(report));
}

std::vector<Parameter> workload_parameters() {
  return {
      {.name = "FILE",
       .value = "",
       .help = "Your data: a file that ingest reads, or a store, which is not changed",
       .is_optional = true},
      offering(
          {"uniform", "clustered"},
          {"--synthetic", "NAME", "Use generated points instead of FILE: uniform or clustered"}),
      {"--query-file", "FILE", "Your queries: W,S,E,N on each line, or any file of shapes"},
      {"--reads", "SHARE", "The share of your operations that are queries, 0 to 1 (default: 0.5)"},
      {"--updates", "SHARE", "The share of each round's writes that move a record (default: 0)"},
      {"--features", "", "Use the features that ingest would store, even if most are points"},
      {"--records", "N", "How many records (default: a sample of 100000, or 300000 generated)"},
      offering({"random", "file"},
               {"--order", "NAME", "The order of the writes: random or file (default: random)"}),
      {"--payload", "SIZE", "The size of each record's text (default: 100, or a store's mean)"},
      {"--rounds", "N",
       "Rounds of writes and queries, after half the data is loaded (default: 20)"},
      {"--queries", "N", "Queries of each size in each round (default: 200)"},
      {"--sigma", "LIST",
       "Window sizes, as 10^-sigma of the world's width and height (default: suits FILE)", true},
      {"--relative", "", "Size windows as 10^-sigma of the area of the data's extent instead"},
      {"--seed", "N", "The random seed (default: 1)"}};
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Measure index configurations on your data, and recommend one",
          with_compared_options(with_run_flags(with_reading_options(workload_parameters())),
                                flags_that_compare_compares()),
          {"varve compare monaco.osm.pbf --report monaco.html",
           "varve compare city.varve --query-file districts.geojson --reads 0.9 --updates 0.5",
           "varve compare --synthetic clustered --policy binomial --policy leveled --comparator "
           "zorder"},
          run_compare};
}

}  // namespace varve::cli
