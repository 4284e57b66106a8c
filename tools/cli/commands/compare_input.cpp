#include "tools/cli/commands/compare_input.h"

#include <fmt/core.h>

#include "datasets/workloads/synthetic_points.h"
#include "datasets/workloads/window_sizes.h"
#include "tools/cli/commands/join_input.h"
#include "tools/cli/flags/reading_options.h"
#include "tools/cli/flags/store_options.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "tools/experiments/windows/file_records.h"
#include "tools/experiments/windows/query_file.h"

namespace varve::cli {
namespace {

using datasets::WindowSettings;

constexpr std::uint64_t default_made_up_records = 300'000;

/// A sample is sized for a run of well under half a minute. Policies differ by the number of
/// flushes, which is the same for any sample.
constexpr std::uint64_t default_sample = 100'000;

/// Every window is held in memory, and so is its latency under every configuration.
constexpr std::uint64_t max_windows = 10'000'000;

/// The most records that the sizes of windows are chosen from.
constexpr std::size_t max_sample_for_sizes = 300'000;

void refuse_file_flags(const Arguments& arguments, std::vector<Parameter> others,
                       std::string_view instead) {
  for (const Parameter& flag : with_reading_options(std::move(others))) {
    if (arguments.has(flag.name))
      throw UsageError(fmt::format("{} needs a FILE; {}", flag.name, instead));
  }
}

WindowSettings window_settings_from(const Arguments& arguments, const Options& options) {
  WindowSettings settings;
  settings.payload = payload_of(arguments, settings.payload);
  settings.rounds = count_within(arguments, "--rounds", 1, max_windows, settings.rounds);
  settings.queries = count_within(arguments, "--queries", 1, max_windows, settings.queries);
  if (arguments.has("--sigma"))
    settings.sigmas = numbers_of(arguments, "--sigma", datasets::max_sigma);
  if (arguments.has("--query-file")) settings.sigmas.resize(1);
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

/// Returns `settings` with the queries of `--query-file`.
WindowSettings with_given_queries(WindowSettings settings, const Arguments& arguments,
                                  const Options& options, ExperimentRun& run) {
  try {
    settings.given = experiments::read_queries(
        arguments.one("--query-file"),
        {settings.rounds * settings.queries, options.planar, settings.seed, stop_if_interrupted,
         [&](std::string_view cause) { run.warn(fmt::format("--query-file: {}", cause)); }});
  } catch (const Error& error) {
    throw Error(error.code(), fmt::format("--query-file: {}", error.what()));
  }
  if (!arguments.has("--queries"))
    settings.queries = std::min(settings.queries, settings.given.size());
  std::vector<Box> boxes(settings.given.size());
  std::ranges::transform(settings.given, boxes.begin(), datasets::bounds_of);
  settings.sigmas = {
      datasets::sigma_of(datasets::typical_size(boxes), options.planar.value_or(datasets::globe))};
  return settings;
}

CompareInput made_up_input(const Arguments& arguments, std::size_t count, WindowSettings settings) {
  const std::size_t spread = choice_of(arguments, "--synthetic", {"uniform", "clustered"});
  datasets::SyntheticPoints points(static_cast<datasets::Spread>(spread), settings.seed);
  std::vector<Geometry> geometries;
  geometries.reserve(count);
  while (geometries.size() < count) {
    stop_if_interrupted();
    geometries.emplace_back(points.next());
  }
  return {fmt::format("made-up {} points", arguments.one("--synthetic")),
          std::nullopt,
          {std::move(geometries), std::move(settings)}};
}

experiments::FileRecords records_of(const std::string& file, const std::optional<Database>& store,
                                    experiments::FileSettings settings) {
  ProgressBar bar;
  settings.ingest.on_progress = [&](const IngestProgress& progress) {
    stop_if_interrupted();
    bar.show(progress);
  };
  return as_usage([&] {
    return store ? experiments::sample_records(*store, file, settings)
                 : experiments::read_records(file, settings);
  });
}

std::string source_in_words(const std::filesystem::path& file,
                            const experiments::FileRecords& records) {
  std::string name = (file.has_filename() ? file : file.parent_path()).filename();
  if (records.geometries.size() == records.available) return name;
  return fmt::format("a sample of the {} in {}",
                     counted(records.available, records.are_points ? "point" : "feature"), name);
}

}  // namespace

std::optional<Database> open_compared_store(const Arguments& arguments) {
  if (arguments.has("FILE") == arguments.has("--synthetic"))
    throw UsageError("compare needs either FILE or --synthetic uniform|clustered");
  refuse_together(arguments, {"--query-file", "--sigma"});
  refuse_together(arguments, {"--query-file", "--relative"});
  for (const std::string input : {"FILE", "--query-file"}) {
    std::error_code ignored;
    if (arguments.has(input) && arguments.has("--report") &&
        std::filesystem::equivalent(arguments.one(input), arguments.one("--report"), ignored))
      throw UsageError("--report would overwrite " + input);
  }
  if (arguments.has("--synthetic")) {
    refuse_file_flags(arguments, {{"--features", "", ""}, {"--planar", "", ""}},
                      "--synthetic gives points on the globe");
    return std::nullopt;
  }
  if (arguments.one("FILE") == "-" && arguments.all("--query-file") == arguments.all("FILE"))
    throw UsageError("FILE and --query-file cannot both be standard input");
  std::optional<Database> store = open_if_store(arguments.one("FILE"));
  if (store) refuse_file_flags(arguments, {{"--planar", "", ""}}, "this is a store");
  return store;
}

CompareInput read_compare_input(const Arguments& arguments, const std::optional<Database>& store,
                                const Options& options, ExperimentRun& run) {
  WindowSettings settings = window_settings_from(arguments, options);
  const std::size_t count =
      count_within(arguments, "--records", 1, max_records,
                   arguments.has("FILE") ? default_sample : default_made_up_records);
  const bool has_queries = arguments.has("--query-file");
  if (has_queries) settings = with_given_queries(std::move(settings), arguments, options, run);
  if (arguments.has("--synthetic")) return made_up_input(arguments, count, std::move(settings));

  const bool takes_all = store || has_queries || arguments.has("--features");
  experiments::FileRecords records = records_of(
      arguments.one("FILE"), store,
      {count, takes_all, options.planar, settings.seed, reading_options_from(arguments)});
  for (const std::string& warning : records.warnings) run.warn(warning);
  if (store && !arguments.has("--payload"))
    settings.payload = std::min(records.property_bytes / records.features, max_payload);
  if (settings.world && !has_queries && !arguments.has("--sigma")) {
    settings.sigmas =
        datasets::suitable_sigmas(datasets::sample_of(records.geometries, max_sample_for_sizes),
                                  records.geometries.size(), *settings.world);
  }
  return {source_in_words(arguments.one("FILE"), records),
          experiments::DataSize{records.features, records.geometry_bytes + records.property_bytes,
                                store ? store->stats().indexes.front().flushes : 0},
          {std::move(records.geometries), std::move(settings)}};
}

std::string command_for_advice(const Arguments& arguments, bool is_store,
                               const std::vector<std::string>& compared) {
  std::string command = "varve create my.varve";
  if (arguments.has("FILE")) {
    command = (is_store ? "varve configure " : "varve ingest my.varve ") +
              shell_word(arguments.one("FILE"));
  }
  for (const Parameter& flag : with_store_options(with_reading_options({}))) {
    if (!arguments.has(flag.name) || std::ranges::count(compared, flag.name) > 0) continue;
    if (flag.value.empty()) {
      command += ' ' + flag.name;
      continue;
    }
    for (const std::string& value : arguments.all(flag.name))
      command += fmt::format(" {} {}", flag.name, shell_word(value));
  }
  return command;
}

}  // namespace varve::cli
