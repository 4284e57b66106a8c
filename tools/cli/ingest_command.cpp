#include <fmt/format.h>

#include <filesystem>

#include "tools/cli/command.h"
#include "tools/cli/interruption.h"
#include "tools/cli/output.h"
#include "tools/cli/progress_bar.h"
#include "tools/cli/store_options.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

std::optional<char> separator_from(const Arguments& arguments) {
  if (!arguments.has("--separator")) return std::nullopt;
  const std::string& text = arguments.one("--separator");
  if (text == "tab" || text == "\\t") return '\t';
  if (text.size() != 1) throw UsageError("--separator takes one ASCII character, or the word tab");
  return text.front();
}

IngestOptions ingest_options_from(const Arguments& arguments) {
  const auto text = [&](const std::string& flag) {
    return arguments.has(flag) ? arguments.one(flag) : std::string();
  };
  return {.format = text("--format"),
          .crs = text("--crs"),
          .layer = text("--layer"),
          .encoding = text("--encoding"),
          .id_property = text("--id-property"),
          .new_ids = arguments.has("--new-ids"),
          .skip_invalid = arguments.has("--skip-invalid"),
          .all_nodes = arguments.has("--all-nodes"),
          .keep_incomplete = arguments.has("--keep-incomplete"),
          .csv = {text("--x-column"), text("--y-column"), text("--wkt-column"),
                  separator_from(arguments)}};
}

IngestReport load(Database database, const Arguments& arguments) {
  const std::vector<std::string> names = arguments.all("FILE");
  ProgressBar bar;
  IngestOptions options = ingest_options_from(arguments);
  options.on_progress = [&](const IngestProgress& progress) {
    stop_if_interrupted();
    bar.show(progress);
  };
  defer_interruptions();
  try {
    IngestReport report =
        ingest(database, std::vector<std::filesystem::path>(names.begin(), names.end()), options);
    database.close();
    return report;
  } catch (const Error& error) {
    if (error.code() == ErrorCode::invalid_argument) throw UsageError(error.what());
    throw;
  }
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

void print_json(const IngestReport& report) {
  std::vector<std::string> skipped;
  skipped.reserve(report.skipped.size());
  for (const auto& [reason, count] : report.skipped)
    skipped.push_back(fmt::format("{}:{}", json_string(reason), count));
  print(
      fmt::format(R"({{"inserted":{},"replaced":{},"deleted":0,"skipped":{{{}}},"seconds":{:.6f}}})"
                  "\n",
                  report.inserted, report.replaced, fmt::join(skipped, ","), report.seconds));
}

void tell_summary(const IngestReport& report) {
  tell(fmt::format("inserted {} and replaced {} in {:.2f} s", counted(report.inserted, "feature"),
                   grouped(report.replaced), report.seconds));
  for (const auto& [reason, count] : report.skipped)
    tell(fmt::format("skipped {}: {}", counted(count, "object"), reason));
}

void run_ingest(const Arguments& arguments) {
  const Options options = options_from(arguments);
  std::optional<Database> existing = open_if_present(arguments.one("STORE"));
  if (existing) require_same_options(arguments, existing->options());
  const IngestReport report = existing
                                  ? load(std::move(*existing), arguments)
                                  : load_into_new_store(arguments.one("STORE"), options, arguments);
  for (const std::string& warning : report.warnings) warn(warning);
  if (!arguments.has("--json")) return tell_summary(report);
  try {
    print_json(report);
    finish_output();
  } catch (const Error& error) {
    throw Error(error.code(), fmt::format("the features were stored, but: {}", error.what()));
  }
}

}  // namespace

Command ingest_command() {
  return {"ingest",
          "Load OSM, GeoJSON, CSV and GIS files, creating the store if it is absent",
          with_store_options(
              {store_parameter(),
               {"FILE", "", "Its format is told by its content; - is standard input", true},
               {"--format", "NAME", "osm, geojson, csv, tsv, or one of GDAL's such as gpkg"},
               {"--crs", "CRS", "The system that the coordinates are in, such as EPSG:3857"},
               {"--layer", "NAME", "The layer to read, of a file that has several"},
               {"--encoding", "NAME", "The code page of the text, such as windows-1251"},
               {"--id-property", "KEY", "Take each feature's id from this property"},
               {"--new-ids", "", "Give every feature a fresh id, whatever the file says"},
               {"--skip-invalid", "", "Leave out invalid features, and show the first few"},
               {"--all-nodes", "", "OSM: store the nodes that have no tags too"},
               {"--keep-incomplete", "", "OSM: make lines of the ways that lack some nodes"},
               {"--x-column", "NAME", "CSV: the column of the longitude, or of x"},
               {"--y-column", "NAME", "CSV: the column of the latitude, or of y"},
               {"--wkt-column", "NAME", "CSV: the column of the geometry as WKT"},
               {"--separator", "CHAR", "CSV: what divides the cells; tab for a tab"},
               {"--json", "", "Print the summary as JSON"}}),
          {"varve ingest city.varve monaco.osm.pbf",
           "varve ingest city.varve parks.geojson stops.csv --json",
           "varve ingest city.varve survey.gpkg --layer trees --id-property tag"},
          run_ingest};
}

}  // namespace varve::cli
