#include <fmt/core.h>

#include "datasets/workloads/synthetic_points.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/experiment_run.h"
#include "tools/cli/flags/configurations.h"
#include "tools/cli/flags/reading_options.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "tools/experiments/windows/file_records.h"
#include "tools/experiments/windows/window_report.h"

namespace varve::cli {
namespace {

using experiments::Configuration;

constexpr std::uint64_t default_records = 300'000;

/// Every window is held in memory, and so is its answer under every configuration.
constexpr std::uint64_t max_windows = 10'000'000;

/// At this sigma a window is already far smaller than the precision of any survey.
constexpr double max_sigma = 12;

std::vector<std::string> flags_that_compare_compares() {
  return {"--policy", "--comparator", "--partitioner", "--maintenance", "--structure"};
}

/// The configurations that the flags ask for. With no such flags, those of section 4.4.3 of Mao,
/// "Efficient Storage Design in Log-Structured Merge (LSM) Tree Databases".
std::vector<Configuration> index_configurations(Arguments arguments) {
  const std::vector<std::string> flags = flags_that_compare_compares();
  if (std::ranges::any_of(flags, [&](const std::string& flag) { return arguments.has(flag); }))
    return configurations_from(arguments, flags);
  arguments.given["--comparator"] = {"hilbert", "simple"};
  arguments.given["--policy"] = {"binomial:k=4", "binomial:k=10", "tiered:b=4", "tiered:b=10",
                                 "concurrent"};
  std::vector<Configuration> all = configurations_from(arguments, flags);
  arguments.given["--policy"] = {"leveled"};
  arguments.given["--partitioner"] = {"size", "str", "rstar-grove"};
  std::ranges::move(configurations_from(arguments, flags), std::back_inserter(all));
  return all;
}

datasets::WindowSettings window_settings_from(const Arguments& arguments, const Options& options) {
  datasets::WindowSettings settings;
  settings.payload = payload_of(arguments, settings.payload);
  settings.rounds = count_within(arguments, "--rounds", 1, max_windows, settings.rounds);
  settings.queries = count_within(arguments, "--queries", 1, max_windows, settings.queries);
  if (arguments.has("--sigma")) settings.sigmas = numbers_of(arguments, "--sigma", max_sigma);
  if (settings.rounds * settings.queries * settings.sigmas.size() > max_windows) {
    throw UsageError(fmt::format("--rounds, --queries and --sigma give more than {} windows",
                                 grouped(max_windows)));
  }
  if (arguments.has("--updates")) settings.updates = share_of(arguments, "--updates");
  settings.shuffles = choice_of(arguments, "--order", {"random", "file"}) == 0;
  if (arguments.has("--seed")) settings.seed = count_of(arguments, "--seed");
  settings.world = options.planar.value_or(datasets::globe);
  if (arguments.has("--relative")) settings.world.reset();
  return settings;
}

void check_source(const Arguments& arguments) {
  if (arguments.has("FILE") == arguments.has("--synthetic"))
    throw UsageError("compare needs either FILE or --synthetic uniform|clustered");
  for (const Parameter& parameter :
       with_reading_options({{"--features", "", ""}, {"--planar", "", ""}})) {
    const std::string& flag = parameter.name;
    if (arguments.has(flag) && arguments.has("--synthetic"))
      throw UsageError(fmt::format("{} needs a FILE; --synthetic gives points on the globe", flag));
  }
  std::error_code ignored;
  if (arguments.has("FILE") && arguments.has("--report") &&
      std::filesystem::equivalent(arguments.one("FILE"), arguments.one("--report"), ignored)) {
    throw UsageError("--report would overwrite FILE");
  }
}

struct Records {
  std::string source;
  std::vector<Geometry> geometries;
};

Records made_up_records(const Arguments& arguments, std::size_t count, std::uint64_t seed) {
  const std::size_t spread = choice_of(arguments, "--synthetic", {"uniform", "clustered"});
  datasets::SyntheticPoints points(static_cast<datasets::Spread>(spread), seed);
  Records records{fmt::format("made-up {} points", arguments.one("--synthetic")), {}};
  records.geometries.reserve(count);
  while (records.geometries.size() < count) {
    stop_if_interrupted();
    records.geometries.emplace_back(points.next());
  }
  return records;
}

Records records_of_file(const std::string& file, experiments::FileSettings settings,
                        ExperimentRun& run) {
  std::optional<ProgressBar> bar(std::in_place);
  settings.ingest.on_progress = [&](const IngestProgress& progress) {
    stop_if_interrupted();
    bar->show(progress);
  };
  auto [geometries, available, warnings] =
      as_usage([&] { return experiments::read_records(file, settings); });
  bar.reset();
  for (const std::string& warning : warnings) run.warn(warning);
  const std::string name = std::filesystem::path(file).filename();
  return {geometries.size() == available
              ? name
              : fmt::format("a sample of the {} in {}",
                            counted(available, settings.keeps_shapes ? "feature" : "point"), name),
          std::move(geometries)};
}

void run_compare(const Arguments& arguments) {
  check_source(arguments);
  const std::vector<Configuration> configurations = index_configurations(arguments);
  const Options& options = configurations.front().options;
  const datasets::WindowSettings settings = window_settings_from(arguments, options);
  const std::size_t count = count_within(arguments, "--records", 1, max_records, default_records);

  ExperimentRun run(arguments);
  Records records = arguments.has("--synthetic")
                        ? made_up_records(arguments, count, settings.seed)
                        : records_of_file(arguments.one("FILE"),
                                          {count, arguments.has("--features"), options.planar,
                                           settings.seed, reading_options_from(arguments)},
                                          run);
  const experiments::WindowExperiment experiment({std::move(records.geometries), settings});
  if (const auto warning = experiments::coverage_warning(experiment.workload())) run.warn(*warning);
  run.publish(
      window_report(records.source, experiment.workload(), run.run(experiment, configurations)));
}

std::vector<Parameter> workload_parameters() {
  return {{.name = "FILE", .value = "", .help = "Any file that ingest reads", .is_optional = true},
          offering({"uniform", "clustered"},
                   {"--synthetic", "NAME", "Made-up points instead: uniform or clustered"}),
          {"--features", "", "Keep the file's geometries, rather than take points"},
          {"--records", "N", "How many; a larger file is sampled (default: 300000)"},
          offering({"random", "file"},
                   {"--order", "NAME", "Of the writes: random or file (default: random)"}),
          {"--payload", "SIZE", "The text in each record (default: 100)"},
          {"--updates", "SHARE", "Of the writes in the rounds, from 0 to 1 (default: 0)"},
          {"--rounds", "N", "Of writes and windows, after half is loaded (default: 20)"},
          {"--queries", "N", "Windows for each sigma in each round (default: 200)"},
          {"--sigma", "LIST", "A window is 10^-sigma of the world each way (default: 3,4,5)", true},
          {"--relative", "", "A window is 10^-sigma of the area of the data's extent instead"},
          {"--seed", "N", "For all that is random (default: 1)"}};
}

}  // namespace

Command compare_command() {
  return {"compare",
          "Measure index configurations on your data, and recommend one",
          with_compared_options(with_run_flags(with_reading_options(workload_parameters())),
                                flags_that_compare_compares()),
          {"varve compare monaco.osm.pbf --relative --report monaco.html",
           "varve compare --synthetic clustered --policy binomial --policy leveled --comparator "
           "zorder"},
          run_compare};
}

}  // namespace varve::cli
