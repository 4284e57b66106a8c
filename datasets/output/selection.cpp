#include "datasets/output/selection.h"

#include <fmt/core.h>

#include <utility>

#include "datasets/gdal/loader.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"

namespace varve::datasets::output {

Selection::Selection(Snapshot snapshot, const Query& query, const ExportOptions& options)
    : snapshot_(std::move(snapshot)),
      query_(query),
      options_(options),
      is_planar_(snapshot_.options().planar.has_value()) {
  if (options.crs.empty()) return;
  try {
    projection_ = gdal::load().projection(options.crs);
  } catch (const Error& error) {
    throw Error(error.code() == ErrorCode::not_found ? ErrorCode::io : ErrorCode::invalid_argument,
                fmt::format("`crs`: {}", error.what()));
  }
  if (is_planar_) projection_.reset();
}

void Selection::write(const Visit& visit) {
  Outline outline;
  survey([&](const Feature& feature) {
    if (projection_ && feature.geometry().bounds()) {
      outline = feature.geometry().outline(std::move(outline));
      try {
        projection_->from_degrees(outline.points);
      } catch (const Error& error) {
        throw Error(error.code(),
                    fmt::format("feature {}: {}", spatial::quoted(feature.id()), error.what()));
      }
      Feature projected = feature;
      spatial::set_geometry(projected, Geometry(outline));
      visit(projected);
    } else {
      visit(feature);
    }
    ++written_;
  });
}

}  // namespace varve::datasets::output
