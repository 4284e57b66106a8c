#include "tools/cli/commands/writing.h"

#include <fmt/core.h>

#include "tools/cli/flags/text_output.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"

namespace varve::cli {
namespace {

/// Whether the output is a file that is replaced atomically. Only then is Ctrl-C deferred: a pipe
/// has nothing to undo and may block forever, so there Ctrl-C ends the process at once.
bool is_replaced(const std::string& path) {
  std::error_code ignored;
  return path != "-" && !std::filesystem::is_other(path, ignored);
}

}  // namespace

std::vector<Parameter> with_export_flags(std::vector<Parameter> parameters) {
  parameters.insert(
      parameters.end(),
      {offering(
           {"geojson", "geojsonseq", "csv", "html", "gpkg", "fgb", "shp", "sqlite", "gml", "kml",
            "mif", "parquet"},
           {"--format", "NAME",
            "The output format: geojson (default), geojsonseq, csv, html, gpkg, fgb, shp, ..."}),
       {"-o", "FILE", "Write this file, in the format of its extension"},
       {"--layer", "NAME", "The name of the output layer, in GeoJSON and most GIS formats"},
       {"--add-layer", "",
        "Add a new layer to an existing GeoPackage, instead of replacing the file"},
       {"--crs", "CRS",
        "Reproject to this system, such as EPSG:3857; for a planar store, only declare it"},
       {"--rfc7946", "", "GeoJSON: wind rings by the right-hand rule, and cut at the antimeridian"},
       {"--no-background", "", "Map: leave out the store's nearby roads and areas"}});
  return parameters;
}

void check_output_flags(const Arguments& arguments) {
  for (const std::string flag :
       {"--format", "--layer", "--crs", "--add-layer", "--rfc7946", "--no-background"})
    refuse_together(arguments, {"--count", "--ids", flag});
}

std::string output_path(const Arguments& arguments) {
  std::string path = arguments.has("-o") ? arguments.one("-o") : "-";
  refuse_text_in_place_of_features(arguments, path);
  if (is_replaced(path)) defer_interruptions();
  return path;
}

std::string id_in_line(const Id& id, std::string_view separators) {
  const std::string text = id.to_string();
  return text.find_first_of(separators) == std::string::npos ? text : json_string(text);
}

void run_export(const Arguments& arguments, const std::string& path,
                const std::function<ExportReport(const ExportOptions&)>& write) {
  const auto text = [&](const std::string& flag) {
    return arguments.has(flag) ? arguments.one(flag) : "";
  };
  const ExportOptions options{
      .format = text("--format"),
      .on_progress = [](std::uint64_t /*features*/) { stop_if_interrupted(); },
      .layer = text("--layer"),
      .crs = text("--crs"),
      .add_layer = arguments.has("--add-layer"),
      .rfc7946 = arguments.has("--rfc7946"),
      .background = !arguments.has("--no-background")};
  try {
    const ExportReport report = write(options);
    for (const std::string& warning : report.warnings) warn(warning);
    if (is_replaced(path))
      tell(fmt::format("wrote {} to {}", counted(report.features, "feature"), path));
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument) throw;
    if (!std::string_view(error.what()).starts_with("there is no format"))
      throw UsageError(error.what());
    throw UsageError(options.format.empty()
                         ? fmt::format("-o {}: {}; or name one with --format", path, error.what())
                         : fmt::format("--format: {}", error.what()));
  }
}

void until_output_closes(const std::function<void()>& write) {
  try {
    write();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::cancelled) throw OutputClosed();
    throw;
  }
}

}  // namespace varve::cli
