#include "tools/cli/configurations.h"
#include "tools/cli/experiment_run.h"
#include "tools/cli/values.h"
#include "tools/experiments/key_report.h"

namespace varve::cli {
namespace {

std::vector<std::string> flags_that_bench_compares() { return {"--primary-policy"}; }

datasets::KeySettings key_settings_from(const Arguments& arguments) {
  std::vector<std::string_view> names(datasets::key_mixes.size());
  std::ranges::transform(datasets::key_mixes, names.begin(), &datasets::KeyMix::name);
  datasets::KeySettings settings{datasets::key_mixes.at(choice_of(arguments, "WORKLOAD", names))};
  if (settings.mix.is_load() && arguments.has("--operations"))
    throw UsageError("load has an operation for each record; give --records, not --operations");
  settings.records = count_within(arguments, "--records", 1, max_records, settings.records);
  settings.operations = count_within(arguments, "--operations", 1, max_records, settings.records);
  settings.payload = payload_of(arguments, settings.payload);
  settings.hashes = choice_of(arguments, "--order", {"hashed", "sequential"}) == 0;
  if (arguments.has("--seed")) settings.seed = count_of(arguments, "--seed");
  return settings;
}

void run_bench(const Arguments& arguments) {
  const datasets::KeySettings settings = key_settings_from(arguments);
  const auto configurations = configurations_from(arguments, flags_that_bench_compares());
  ExperimentRun run(arguments);
  const experiments::KeyExperiment experiment(settings);
  run.publish(key_report(experiment.workload(), run.run(experiment, configurations)));
}

}  // namespace

Command bench_command() {
  return {"bench",
          "Measure primary policies on a workload of reads and writes by id",
          with_compared_options(
              with_run_flags(
                  {{"WORKLOAD", "", "load, or ycsb-a to ycsb-f"},
                   {"--records", "N", "How many records to load (default: 300000)"},
                   {"--operations", "N", "How many follow the load (default: one for each record)"},
                   {"--payload", "SIZE", "The text in each record (default: 1KB)"},
                   {"--order", "NAME", "Of the ids: hashed or sequential (default: hashed)"},
                   {"--seed", "N", "For all that is random (default: 1)"}}),
              flags_that_bench_compares()),
          {"varve bench ycsb-a --primary-policy binomial --primary-policy leveled",
           "varve bench load --order sequential --records 1000000 --report load.html"},
          run_bench};
}

}  // namespace varve::cli
