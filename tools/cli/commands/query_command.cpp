#include <fmt/core.h>

#include <utility>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/query_flags.h"
#include "tools/cli/flags/text_output.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"
#include "varve/export.h"

namespace varve::cli {
namespace {

std::vector<std::string_view> format_names() {
  return {"geojson", "geojsonseq", "csv", "html", "gpkg", "fgb",
          "shp",     "sqlite",     "gml", "kml",  "mif"};
}

void tell_explanation(const Explanation& work) {
  tell(fmt::format("{:20}{}", "index", work.index.empty() ? "none" : work.index));
  if (work.index.empty()) {
    tell(fmt::format("{:20}{}", "plan", work.plan));
    tell(fmt::format("{:20}{}", "postings read", work.postings));
  }
  for (const auto& [name, count] : {std::pair("components visited", work.components),
                                    {"nodes visited", work.nodes},
                                    {"entries visited", work.entries},

                                    {"features fetched", work.fetched},
                                    {"geometries refined", work.refined},
                                    {"matches", work.matches}}) {
    tell(fmt::format("{:20}{}", name, count));
  }
}

void write_count(const Database& database, const Query& query, const std::string& path) {
  OutputFile file(path);
  file.write(fmt::format("{}\n", database.count(query)));
  stop_if_interrupted();
  file.commit();
}

void write_ids(const Database& database, const Query& query, const std::string& path) {
  OutputFile file(path);
  for (const Id& id : database.ids(query)) {
    const std::string text = id.to_string();
    file.write((text.find_first_of("\r\n") == std::string::npos ? text : json_string(text)) + '\n');
    stop_if_interrupted();
  }
  stop_if_interrupted();
  file.commit();
}

/// Returns the number of features written.
std::uint64_t write_features(const Database& database, const Query& query, const std::string& path,
                             const Arguments& arguments) {
  const auto text = [&](const std::string& flag) {
    return arguments.has(flag) ? arguments.one(flag) : "";
  };
  const ExportOptions options{
      .format = text("--format"),
      .on_progress = [](std::uint64_t /*features*/) { stop_if_interrupted(); },
      .layer = text("--layer"),
      .crs = text("--crs"),
      .add_layer = arguments.has("--add-layer")};
  // Validate `where` and `index` first, so that their errors are not taken for wrong usage below.
  database.ids({.where = query.where, .index = query.index});
  try {
    const ExportReport report = export_features(database, query, path, options);
    for (const std::string& warning : report.warnings) warn(warning);
    return report.features;
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument) throw;
    if (!std::string_view(error.what()).starts_with("there is no format"))
      throw UsageError(error.what());
    throw UsageError(options.format.empty()
                         ? fmt::format("-o {}: {}; or name one with --format", path, error.what())
                         : fmt::format("--format: {}", error.what()));
  }
}

/// Whether the output is a file that is replaced atomically. Only then is Ctrl-C deferred: a pipe
/// has nothing to undo and may block forever, so there Ctrl-C ends the process at once.
bool is_replaced(const std::string& path) {
  std::error_code ignored;
  return path != "-" && !std::filesystem::is_other(path, ignored);
}

void run_query(const Arguments& arguments) {
  refuse_together(arguments, {"--count", "--ids", "--format"});
  for (const std::string flag : {"--layer", "--crs", "--add-layer"})
    refuse_together(arguments, {"--count", "--ids", flag});
  const Query query = query_from(arguments);
  const Database database = Database::open_read_only(arguments.one("STORE"));
  check_query(database, query);
  const std::string path = arguments.has("-o") ? arguments.one("-o") : "-";
  refuse_text_in_place_of_features(arguments, path);
  if (is_replaced(path)) defer_interruptions();

  Answer answer = Answer::features;
  try {
    if (arguments.has("--count")) {
      answer = Answer::count;
      write_count(database, query, path);
    } else if (arguments.has("--ids")) {
      answer = Answer::ids;
      write_ids(database, query, path);
    } else {
      const std::uint64_t written = write_features(database, query, path, arguments);
      if (is_replaced(path)) tell(fmt::format("wrote {} to {}", counted(written, "feature"), path));
    }
  } catch (const Error& error) {
    if (error.code() == ErrorCode::cancelled) throw OutputClosed();
    throw;
  }
  if (arguments.has("--explain")) tell_explanation(database.explain(query, answer));
}

}  // namespace

Command query_command() {
  std::vector<Parameter> parameters = with_query_flags(
      {store_parameter(),
       {"--columns", "KEY,...", "Write only these properties, in this order", true},
       {"--count", "", "Print only how many there are"},
       {"--ids", "", "Print only their ids, one a line"},
       offering(format_names(),
                {"--format", "NAME",
                 "geojson (the default), geojsonseq, csv, html, gpkg, fgb, shp, ..."}),
       {"-o", "FILE", "Write this file, in the format of its extension"},
       {"--layer", "NAME", "The name of the layer to write"},
       {"--add-layer", "", "Add the layer to the GeoPackage, if that exists"},
       {"--crs", "CRS", "Write coordinates in this system, such as EPSG:3857"},
       {"--explain", "", "Also tell, on standard error, what work the query takes"}});
  return {
      "query",
      "Find features by window, shape, distance or property",
      std::move(parameters),
      {"varve query city.varve --bbox 7.41,43.72,7.43,43.74 > centre.geojson",
       "varve query city.varve --bbox -8.7,41.1,-8.5,41.2 --count",
       "varve query city.varve --near 7.42,43.73 --radius 500 --where amenity=cafe -o cafes.html",
       R"(varve query city.varve --filter "highway = 'primary' AND lanes > 2" --columns name)",
       "varve query city.varve --geometry @district.geojson --predicate within -o district.gpkg"},
      run_query};
}

}  // namespace varve::cli
