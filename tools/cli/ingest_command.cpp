#include <fmt/core.h>

#include <filesystem>

#include "tools/cli/command.h"
#include "tools/cli/loading.h"
#include "tools/cli/output.h"
#include "tools/cli/reading_options.h"
#include "tools/cli/store_options.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

IngestReport load(Database database, const Arguments& arguments) {
  IngestOptions options = reading_options_from(arguments);
  if (arguments.has("--id-property")) options.id_property = arguments.one("--id-property");
  options.new_ids = arguments.has("--new-ids");
  options.all_nodes = arguments.has("--all-nodes");
  options.updatable = arguments.has("--updatable");
  return run_load(std::move(database), arguments.all("FILE"),
                  [&](Database& store, const auto& files, const OnProgress& on_progress) {
                    options.on_progress = on_progress;
                    return ingest(store, files, options);
                  });
}

std::optional<Database> open_if_present(const std::filesystem::path& folder) {
  try {
    return Database::open(folder);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::not_found) throw;
    return std::nullopt;
  }
}

/// The lock has been given up, so another writer may have come to the store meanwhile.
void remove_if_empty(const std::filesystem::path& folder, bool keeps_folder) {
  try {
    if (Database::open_read_only(folder).count() > 0) return;
    Database::destroy(folder);
    if (!keeps_folder) std::filesystem::remove(folder);
  } catch (const std::exception& error) {
    warn(fmt::format("the new store could not be removed: {}", error.what()));
  }
}

IngestReport load_into_new_store(const std::filesystem::path& folder, const Options& options,
                                 const Arguments& arguments) {
  std::error_code ignored;
  const bool had_folder = std::filesystem::exists(folder, ignored);
  Database database = Database::create(folder, options);
  try {
    return load(std::move(database), arguments);
  } catch (...) {
    remove_if_empty(folder, had_folder);
    throw;
  }
}

void run_ingest(const Arguments& arguments) {
  const Options options = options_from(arguments);
  std::optional<Database> existing = open_if_present(arguments.one("STORE"));
  if (existing) require_same_options(arguments, existing->options());
  const IngestReport report = existing
                                  ? load(std::move(*existing), arguments)
                                  : load_into_new_store(arguments.one("STORE"), options, arguments);
  report_load(report, arguments);
}

}  // namespace

Command ingest_command() {
  return {"ingest",
          "Load OSM, GeoJSON, CSV and GIS files, creating the store if it is absent",
          with_store_options(with_reading_options(
              {store_parameter(),
               {"FILE", "", "Its format is told by its content; - is standard input", true},
               {"--id-property", "KEY", "Take each feature's id from this property"},
               {"--new-ids", "", "Give every feature a fresh id, whatever the file says"},
               {"--json", "", "Print the summary as JSON"},
               {"--updatable", "", "OSM: also keep what varve apply needs"},
               {"--all-nodes", "", "OSM: store the nodes that have no tags too"}})),
          {"varve ingest city.varve monaco.osm.pbf",
           "varve ingest city.varve parks.geojson stops.csv --json",
           "varve ingest city.varve survey.gpkg --layer trees --id-property tag"},
          run_ingest};
}

}  // namespace varve::cli
