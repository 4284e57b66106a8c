#include <filesystem>

#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/loading.h"
#include "tools/cli/flags/query_flags.h"
#include "tools/cli/flags/reading_options.h"
#include "tools/cli/flags/store_options.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

IngestOptions ingest_options_from(const Arguments& arguments) {
  IngestOptions options = reading_options_from(arguments);
  if (arguments.has("--id-property")) options.id_property = arguments.one("--id-property");
  options.new_ids = arguments.has("--new-ids");
  options.all_nodes = arguments.has("--all-nodes");
  options.updatable = arguments.has("--updatable");
  options.replace = arguments.has("--replace");
  options.region_shape = region_from(arguments);
  Query selection = query_from(arguments);
  options.bbox = selection.window;
  options.where = std::move(selection.where);
  options.filter = std::move(selection.filter);
  options.types = std::move(selection.types);
  return options;
}

std::vector<Parameter> with_selection_flags(std::vector<Parameter> parameters) {
  parameters.push_back({"--bbox", "W,S,E,N", "Only features that meet this window"});
  parameters.push_back(
      {"--region", "REGION",
       "Add only features that meet W,S,E,N or a shape's file; --updatable saves it"});
  for (Parameter& flag : condition_parameters()) parameters.push_back(std::move(flag));
  return parameters;
}

std::optional<Database> open_if_present(const std::filesystem::path& folder) {
  try {
    return Database::open(folder);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::not_found) throw;
    return std::nullopt;
  }
}

void run_ingest(const Arguments& arguments) {
  const std::string& folder = arguments.one("STORE");
  const Options store_options = options_from(arguments);
  IngestOptions options = ingest_options_from(arguments);
  std::optional<Database> existing = open_if_present(folder);
  if (existing) require_same_options(arguments, existing->options());
  const auto load = [&](const auto& files, const OnProgress& on_progress) {
    options.on_progress = on_progress;
    if (!existing) return ingest_into_new_store(folder, store_options, files, options);
    IngestReport report = ingest(*existing, files, options);
    existing->close();
    return report;
  };
  report_load(run_load(arguments.all("FILE"), load), arguments);
}

}  // namespace

Command ingest_command() {
  return {
      "ingest",
      "Load OSM, GeoJSON, CSV and GIS files into a new or existing store",
      with_store_options(with_reading_options(with_selection_flags(
          {store_parameter(),
           {"FILE", "", "A file, whose format is detected from its content; - is standard input",
            true},
           {"--id-property", "KEY", "Take each feature's id from this property"},
           {"--new-ids", "", "Generate an id for every feature, ignoring the ids in the files"},
           {"--replace", "", "Replace all of the store's features with those of these files"},
           {"--json", "", "Print the summary as JSON"},
           {"--updatable", "", "OSM: keep the data that varve apply needs for change files"},
           {"--all-nodes", "", "OSM: also store untagged nodes"}}))),
      {"varve ingest city.varve monaco.osm.pbf",
       "varve ingest roads.varve monaco.osm.pbf --where highway --type line",
       "varve ingest city.varve parks.geojson stops.csv --json",
       "varve ingest city.varve survey.gpkg --layer trees --id-property tag"},
      run_ingest,
      {"A feature replaces any stored feature with the same id.",
       "If a file is bad or the command is interrupted, nothing is stored and no store is created.",
       "The flags from --memory on are store options, which are saved when the store is created."}};
}

}  // namespace varve::cli
