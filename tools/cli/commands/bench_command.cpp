#include <fmt/core.h>

#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/experiment_run.h"
#include "tools/cli/flags/configurations.h"
#include "tools/cli/flags/values.h"
#include "tools/experiments/churn/churn_report.h"
#include "tools/experiments/keys/key_report.h"
#include "tools/experiments/two_phase/two_phase_report.h"

namespace varve::cli {
namespace {

using datasets::ChurnSettings;
using datasets::KeySettings;

std::vector<std::string> flags_that_bench_compares() {
  return {"--primary-policy", "--primary-partitioner", "--scheduler", "--component-limit",
          "--maintenance"};
}

void refuse_unless(bool applies, const Arguments& arguments, const std::string& flag) {
  if (!applies && arguments.has(flag))
    throw UsageError(fmt::format("{} does not apply to {}", flag, arguments.one("WORKLOAD")));
}

/// Reads the flags that all workloads have.
template <class Settings>
Settings sized_by(const Arguments& arguments, Settings settings) {
  settings.records = count_within(arguments, "--records", 1, max_records, settings.records);
  settings.operations = count_within(arguments, "--operations", 1, max_records, settings.records);
  settings.payload = payload_of(arguments, settings.payload);
  if (arguments.has("--seed")) settings.seed = count_of(arguments, "--seed");
  return settings;
}

KeySettings key_settings_from(const Arguments& arguments, const datasets::KeyMix& mix) {
  if (mix.is_load() && arguments.has("--operations"))
    throw UsageError("load has an operation for each record; give --records, not --operations");
  KeySettings settings = sized_by(arguments, KeySettings{mix});
  settings.hashes = choice_of(arguments, "--order", {"hashed", "sequential"}) == 0;
  return settings;
}

/// Returns the `--load` percentages as fractions of 1.
std::vector<double> loads_from(const Arguments& arguments) {
  std::vector<double> loads =
      arguments.has("--load") ? numbers_of(arguments, "--load", 100) : std::vector{95.0};
  if (loads.front() < 1) throw UsageError("--load takes percentages from 1 to 100, such as 95");
  for (double& load : loads) load /= 100;
  return loads;
}

void bench_keys(const Arguments& arguments, const datasets::KeyMix& mix) {
  const KeySettings settings = key_settings_from(arguments, mix);
  const auto configurations = configurations_from(arguments, flags_that_bench_compares());
  ExperimentRun run(arguments);
  const experiments::KeyExperiment experiment(settings);
  run.publish(key_report(experiment.workload(), run.run(experiment, configurations)));
}

void bench_two_phases(const Arguments& arguments) {
  using experiments::TwoPhaseExperiment;
  const KeySettings settings = key_settings_from(arguments, datasets::two_phase_mix);
  const std::vector<double> loads = loads_from(arguments);
  const auto configurations = configurations_from(arguments, flags_that_bench_compares());
  ExperimentRun run(arguments);
  const TwoPhaseExperiment experiment(settings, loads);
  run.publish(experiments::two_phase_report(
      experiment.workload(), run.run(experiment, configurations, &TwoPhaseExperiment::run_phases)));
}

void bench_churn(const Arguments& arguments, ChurnSettings::Pattern pattern) {
  ChurnSettings settings = sized_by(arguments, ChurnSettings{pattern});
  if (arguments.has("--sigma")) settings.sigma = share_of(arguments, "--sigma");
  settings.omega = count_within(arguments, "--omega", 1, max_records, settings.omega);
  const auto configurations = configurations_from(arguments, flags_that_bench_compares());
  ExperimentRun run(arguments);
  run.publish(
      churn_report(settings, run.run(experiments::ChurnExperiment(settings), configurations)));
}

std::vector<std::string_view> workload_names() {
  std::vector<std::string_view> names(datasets::key_mixes.size());
  std::ranges::transform(datasets::key_mixes, names.begin(), &datasets::KeyMix::name);
  names.push_back(datasets::two_phase_mix.name);
  for (const std::string_view name : ChurnSettings::pattern_names) names.push_back(name);
  return names;
}

void run_bench(const Arguments& arguments) {
  const std::vector<std::string_view> names = workload_names();
  const std::size_t two_phase = datasets::key_mixes.size();
  const std::size_t chosen = choice_of(arguments, "WORKLOAD", names);

  refuse_unless(chosen <= two_phase, arguments, "--order");
  refuse_unless(chosen == two_phase, arguments, "--load");
  refuse_unless(names[chosen] == "normal", arguments, "--sigma");
  refuse_unless(names[chosen] == "normal", arguments, "--omega");
  if (chosen < two_phase) return bench_keys(arguments, datasets::key_mixes.at(chosen));
  if (chosen == two_phase) return bench_two_phases(arguments);
  bench_churn(arguments, static_cast<ChurnSettings::Pattern>(chosen - two_phase - 1));
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Measure merge policies and schedulers on reads and writes by id",
          with_compared_options(
              with_run_flags(
                  {offering(workload_names(),
                            {"WORKLOAD", "",
                             "One of load, ycsb-a to ycsb-f, two-phase, uniform, normal and tpc"}),
                   {"--records", "N", "How many records to load (default: 300000)"},
                   {"--operations", "N",
                    "How many operations to measure (default: one for each record)"},
                   {"--payload", "SIZE",
                    "The size of each record's text (default: 1KB; 100 with deletes)"},
                   offering({"hashed", "sequential"},
                            {"--order", "NAME",
                             "The order of the ids: hashed or sequential (default: hashed)"}),
                   {"--load", "LIST",
                    "two-phase: write rates, as percentages of the highest (default: 95)", true},
                   {"--sigma", "SHARE", "normal: the deviation of new ids (default: 0.005)"},
                   {"--omega", "N",
                    "normal: move the mean of new ids after N inserts (default: 10000)"},
                   {"--seed", "N", "The random seed (default: 1)"}}),
              flags_that_bench_compares()),
          {"varve bench ycsb-a --primary-policy binomial --primary-policy leveled",
           "varve bench load --order sequential --records 1000000 --report load.html",
           "varve bench two-phase --io-rate 100MB --scheduler greedy --scheduler single",
           "varve bench normal --primary-policy full --primary-policy choose-best"},
          run_bench};
}

}  // namespace varve::cli
