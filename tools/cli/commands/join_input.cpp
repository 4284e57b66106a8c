#include "tools/cli/commands/join_input.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "tools/cli/flags/query_flags.h"
#include "tools/cli/flags/reading_options.h"
#include "tools/cli/terminal/flag_names.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"
#include "tools/cli/terminal/progress_bar.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

constexpr auto shared_flags = std::to_array<std::string_view>(
    {"--where", "--filter", "--type", "--format", "--crs", "--layer"});

std::string flag_for_input(const std::string& flag) {
  return std::ranges::count(shared_flags, flag) > 0 ? "--input-" + flag.substr(2) : flag;
}

std::vector<Parameter> file_parameters() {
  return with_reading_options({{"--id-property", "KEY", "Take each input's id from this property"},
                               {"--all-nodes", "", "OSM: also read untagged nodes"}});
}

/// Those of the arguments that are for these parameters, under the names that `ingest` has.
Arguments arguments_for(const std::vector<Parameter>& parameters, const Arguments& arguments) {
  Arguments own;
  for (const Parameter& parameter : parameters) {
    if (const std::string flag = flag_for_input(parameter.name); arguments.has(flag))
      own.given[parameter.name] = arguments.all(flag);
  }
  return own;
}

std::string with_input_flags(std::string_view cause) {
  std::string text = with_flag_names(cause);
  for (const std::string_view flag : shared_flags) {
    for (std::size_t at = text.find(flag); at != std::string::npos; at = text.find(flag, at + 1))
      text.insert(at + 2, "input-");
  }
  return text;
}

JoinInputFeatures query_input(const Database& input, const Query& query,
                              const Arguments& file_flags, const Database& store) {
  if (!file_flags.given.empty()) {
    throw UsageError(
        fmt::format("{} is for a file, and INPUT is a store", file_flags.given.begin()->first));
  }
  if (input.options().planar.has_value() != store.options().planar.has_value())
    throw UsageError("one of STORE and INPUT is planar, and the other is in degrees");
  check_query(input, query);
  return {input.query(query), input.stats().features};
}

JoinInputFeatures read_input(const std::string& file, const Query& query, const Arguments& flags,
                             const Database& store) {
  IngestOptions options = reading_options_from(flags);
  if (flags.has("--id-property")) options.id_property = flags.one("--id-property");
  options.all_nodes = flags.has("--all-nodes");
  options.where = query.where;
  options.filter = query.filter;
  options.types = query.types;
  ProgressBar bar;
  std::uint64_t read = 0;
  options.on_progress = [&](const IngestProgress& progress) {
    stop_if_interrupted();
    read = progress.features;
    bar.show(progress);
  };
  const DeferredInterruptions until_read;  // The reading has a temporary folder to remove.
  Range<Feature> features = as_usage([&] {
    return read_features(file, options, store.options(),
                         [](std::string_view warning) { warn(with_input_flags(warning)); });
  });
  return {std::move(features), read};
}

}  // namespace

std::optional<Database> open_if_store(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(path, ignored)) return std::nullopt;
  try {
    return Database::open_read_only(path);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::not_found) throw;
    return std::nullopt;  // Some of GDAL's formats are folders.
  }
}

std::vector<Parameter> with_join_input_flags(std::vector<Parameter> parameters) {
  for (const std::vector<Parameter>& group : {condition_parameters(), file_parameters()}) {
    for (Parameter flag : group) {
      flag.name = flag_for_input(flag.name);
      flag.help = "INPUT: " + flag.help;
      parameters.push_back(std::move(flag));
    }
  }
  return parameters;
}

JoinInputFeatures open_join_input(const Arguments& arguments, const Database& store) {
  try {
    Query query = query_from(arguments_for(condition_parameters(), arguments));
    if (arguments.has("--count") || arguments.has("--ids")) query.columns.emplace();
    const Arguments file_flags = arguments_for(file_parameters(), arguments);
    const std::optional<Database> input = open_if_store(arguments.one("INPUT"));
    return input ? query_input(*input, query, file_flags, store)
                 : read_input(arguments.one("INPUT"), query, file_flags, store);
  } catch (const UsageError& error) {
    throw UsageError(with_input_flags(error.what()));
  } catch (const Error& error) {
    throw Error(error.code(), with_input_flags(error.what()));
  }
}

}  // namespace varve::cli
