#include "datasets/output/gis_output.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "datasets/gdal/loader.h"
#include "datasets/input/input_file.h"
#include "datasets/output/draft.h"
#include "datasets/output/geometry_survey.h"
#include "datasets/text/errors.h"

namespace varve::datasets::output {
namespace {

std::vector<std::string> words_in(std::string_view list, const std::string& prefix = {}) {
  std::vector<std::string> words;
  for (std::size_t at = 0; at < list.size();) {
    const std::string_view word = list.substr(at, list.find(' ', at) - at);
    words.push_back(prefix + std::string(word));
    at += word.size() + 1;
  }
  return words;
}

/// Runs `step`, and adds the destination's name to any `Error` that it throws.
template <class Step>
auto naming(const Destination& destination, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::already_exists)
      throw Error(error.code(), fmt::format("{}: {}", destination.name, error.what()));
    destination.fail(error.what());
  }
}

ExportReport write_layer(Selection& selection, const GisFormat& format,
                         const Destination& destination, const std::filesystem::path& path) {
  const gdal::Module& module = *naming(destination, [] { return &gdal::load(); });
  ColumnSurvey columns(selection.contents().columns);
  GeometrySurvey geometries(format.geometries);
  selection.survey([&](const Feature& feature) {
    columns.see(feature);
    geometries.see(feature.geometry());
  });
  Table table(columns_of(columns, selection.contents().has_distances,
                         {format.max_properties, words_in(format.reserved_names), true}));
  // With SPATIAL_INDEX=NO, GDAL writes the FlatGeobuf header only with the first feature, so an
  // empty export needs the default options.
  const bool needs_defaults = format.name == "fgb" && geometries.has_seen_none();
  const std::unique_ptr<gdal::LayerWriter> layer = naming(destination, [&] {
    return module.create({.path = path,
                          .driver = std::string(format.driver),
                          .options = words_in(needs_defaults ? "" : format.layer_options),
                          .type = geometries.layer_type(),
                          .has_z = geometries.layer_has_z(),
                          .in_degrees = !selection.is_planar(),
                          .columns = table.columns(),
                          .max_width = format.max_width,
                          .name = selection.options().layer,
                          .crs = selection.options().crs,
                          .joins_file = std::filesystem::exists(path)});
  });

  std::uint64_t left_out = 0;
  Losses losses(format.limits, table.columns());
  Outline outline;
  selection.write([&](const Feature& feature) {
    outline = feature.geometry().outline(std::move(outline));
    if (outline.points.empty() && format.geometries != GisFormat::Geometries::any) outline = {};
    if (outline.points.empty() && format.geometries == GisFormat::Geometries::never_null) {
      ++left_out;
    } else {
      const std::span<const Cell> row = table.row(feature);
      losses.see(outline);
      losses.see(row);
      naming(destination, [&] { layer->write(outline, row); });
    }
  });

  ExportReport report{selection.written() - left_out,
                      naming(destination, [&] { return layer->close(); })};
  const auto warn = [&](std::uint64_t count, std::string_view what) {
    if (count > 0) report.warnings.push_back(fmt::format("{} ({} of them)", what, count));
  };
  warn(left_out, "the format cannot hold features without a geometry, so they were left out");
  warn(geometries.given_z(), "some features have a Z, so the others got one of zero");
  warn(format.drops_z ? geometries.with_z() : 0, "the format has no Z, so features lost theirs");
  std::ranges::move(losses.warnings(), std::back_inserter(report.warnings));
  return report;
}

/// A layer is added to a copy of the file, so that a failure leaves the file as it was.
void copy_for_new_layer(const Destination& destination, const std::filesystem::path& copy) {
  std::error_code error;
  if (destination.is_stream || !std::filesystem::exists(destination.file, error)) return;
  for (const char* const suffix : {"-wal", "-journal"}) {
    if (std::filesystem::exists(destination.file.string() + suffix, error))
      destination.fail(
          "another program has it open, or has left it half written; close it there first");
  }
  std::filesystem::copy_file(destination.file, copy, error);
  if (error) destination.fail(error.value());
}

void copy_to_stream(const std::filesystem::path& from, const std::filesystem::path& to) {
  InputFile input(from);
  OutputFile stream(to);
  for (std::string block = input.read(); !block.empty(); block = input.read()) stream.write(block);
  stream.commit();
}

}  // namespace

ExportReport write_gis(Selection& selection, const GisFormat& format,
                       const std::filesystem::path& file) {
  const Destination destination(file);
  if (format.needs_degrees && selection.is_planar())
    destination.fail("the format holds only longitude and latitude, and the store is planar");
  if (format.needs_degrees) selection.cut_at_antimeridian();
  const Draft draft(destination);
  const std::string stem = destination.is_stream ? "features" : destination.file.stem().string();
  const std::filesystem::path main = draft.folder() / fmt::format("{}.{}", stem, format.name);
  if (selection.options().add_layer) copy_for_new_layer(destination, main);
  ExportReport report = write_layer(selection, format, destination, main);
  selection.report_progress();

  if (!destination.is_stream) {
    draft.publish(main, words_in(format.companions, stem));
  } else if (std::distance(std::filesystem::directory_iterator(draft.folder()), {}) == 1) {
    copy_to_stream(main, file);
  } else {
    destination.fail("the format is made of several files, which one stream cannot carry");
  }
  return report;
}

}  // namespace varve::datasets::output
