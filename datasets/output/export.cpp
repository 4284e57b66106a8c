#include "varve/export.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "datasets/output/gis_output.h"
#include "datasets/output/joined_features.h"
#include "datasets/output/text_formats.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"

// An export picks a format by name or extension, and reads a `Selection`: a query or a join on
// one snapshot.
// GeoJSON and HTML are written in one pass (text_formats.h). CSV and the GDAL formats
// (gis_output.h) need a schema, so a first pass surveys the columns and, for GDAL, the geometry
// types; a `Table` then turns features into rows. A file is written in a `Draft` folder, and
// renamed to its `Destination` only when it is complete.

namespace varve {
namespace {

namespace output = datasets::output;

struct TextFormat {
  std::string_view name;  ///< Also the file extension.
  void (*write)(output::Selection&, OutputFile&);
};

constexpr auto text_formats = std::to_array<TextFormat>({
    {"geojson", output::write_geojson},
    {"json", output::write_geojson},
    {"geojsonseq", output::write_geojson_lines},
    {"geojsonl", output::write_geojson_lines},
    {"jsonl", output::write_geojson_lines},
    {"ndjson", output::write_geojson_lines},
    {"geojsons", output::write_geojson_records},
    {"csv", output::write_csv},
    {"html", output::write_map_page},
    {"htm", output::write_map_page},
});

std::string format_name(const std::filesystem::path& file, const ExportOptions& options) {
  if (!options.format.empty()) return options.format;
  return file.has_extension() ? file.extension().string().substr(1) : "geojson";
}

std::vector<std::string_view> all_format_names() {
  std::vector<std::string_view> names;
  names.reserve(text_formats.size() + output::gis_formats().size());
  for (const TextFormat& format : text_formats) names.push_back(format.name);
  for (const output::GisFormat& format : output::gis_formats()) names.push_back(format.name);
  return names;
}

[[noreturn]] void refuse_format(std::string_view name) {
  throw Error(ErrorCode::invalid_argument, fmt::format("there is no format '{}'; choose from: {}",
                                                       name, fmt::join(all_format_names(), ", ")));
}

bool is_geojson(std::string_view name) {
  return std::ranges::any_of(text_formats, [&](const TextFormat& format) {
    return spatial::equal_in_any_case(format.name, name) &&
           format.name.find("json") != std::string_view::npos;
  });
}

void check_export_options(std::string_view format, const ExportOptions& options) {
  const auto is_any_of = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::any_of(
        names, [&](std::string_view name) { return spatial::equal_in_any_case(name, format); });
  };
  const auto refuse_if = [&](bool is_wrong, std::string_view cause) {
    if (is_wrong) spatial::throw_invalid_argument(fmt::format("the format {} {}", format, cause));
  };
  const bool has_no_header =
      is_any_of({"geojsonseq", "geojsonl", "jsonl", "ndjson", "geojsons", "html", "htm"});
  refuse_if(!options.crs.empty() && (has_no_header || is_any_of({"kml"})),
            "is always in degrees, and so takes no `crs`");
  refuse_if(!options.layer.empty() && (has_no_header || is_any_of({"csv", "shp", "mif"})),
            "has no place for the name of a `layer`");
  refuse_if(options.add_layer && !is_any_of({"gpkg"}),
            "takes no `add_layer`, which is for a GeoPackage");
  refuse_if(options.rfc7946 && !is_geojson(format), "takes no `rfc7946`, which is for GeoJSON");
  if (options.rfc7946 && !options.crs.empty())
    spatial::throw_invalid_argument("`rfc7946` allows only degrees, and so excludes `crs`");
  if (!spatial::is_utf8(options.layer) || !spatial::is_utf8(options.crs))
    spatial::throw_invalid_argument("`layer` and `crs` must be UTF-8");
}

/// `contents` is called once the options are known to be valid.
ExportReport export_contents(const std::function<output::Contents()>& contents,
                             const std::filesystem::path& file, const ExportOptions& options) {
  const std::string name = format_name(file, options);
  const auto is_meant = [&](const auto& format) {
    return spatial::equal_in_any_case(format.name, name);
  };
  check_export_options(name, options);
  output::Selection selection(contents(), options);

  if (const auto* const text = std::ranges::find_if(text_formats, is_meant);
      text != text_formats.end()) {
    OutputFile out(file);
    text->write(selection, out);
    selection.report_progress();
    out.commit();
    ExportReport report{selection.written(), {}};
    if (is_geojson(name) && selection.is_planar() && options.crs.empty() && report.features > 0) {
      report.warnings.emplace_back(
          "the store is planar, but other programs take GeoJSON for degrees; in a "
          "FeatureCollection, "
          "`crs` names the system");
    }
    return report;
  }
  const auto gis = std::ranges::find_if(output::gis_formats(), is_meant);
  if (gis == output::gis_formats().end()) refuse_format(name);
  return output::write_gis(selection, *gis, file);
}

}  // namespace

std::optional<std::string_view> export_format_of(const std::filesystem::path& file) {
  if (!file.has_extension()) return std::nullopt;
  const std::string extension = format_name(file, {});
  for (const std::string_view name : all_format_names()) {
    if (spatial::equal_in_any_case(name, extension)) return name;
  }
  return std::nullopt;
}

ExportReport export_features(const Database& database, const Query& query,
                             const std::filesystem::path& file, const ExportOptions& options) {
  return export_features(database.snapshot(), query, file, options);
}

ExportReport export_features(const Snapshot& snapshot, const Query& query,
                             const std::filesystem::path& file, const ExportOptions& options) {
  return export_contents([&] { return output::contents_of(snapshot, query); }, file, options);
}

ExportReport export_join(const Snapshot& snapshot, Range<Feature> input, const JoinOptions& join,
                         const std::filesystem::path& file, const ExportOptions& options) {
  std::optional<output::JoinedFeatures> joined;
  const auto contents = [&]() -> output::Contents {
    snapshot.join(std::vector<Point>(), join);  // Validates the join before the input is read.
    const output::JoinedFeatures& features = joined.emplace(snapshot, std::move(input), join);
    return {.read = [&features] { return features.read(); },
            .has_distances = join.radius || join.nearest,
            .is_planar = snapshot.options().planar.has_value(),
            .store = snapshot,
            .join = &join,
            .match_key = features.id_key()};
  };
  return export_contents(contents, file, options);
}

}  // namespace varve
