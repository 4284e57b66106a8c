#include "datasets/output/selection.h"

#include <fmt/core.h>

#include <utility>

#include "datasets/gdal/loader.h"
#include "datasets/geometry/antimeridian.h"
#include "datasets/geometry/rings.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/text/json_text.h"

namespace varve::datasets::output {
namespace {

/// The query's point, shape or window, as a geometry to draw.
Geometry shape_asked(const Query& query, const Reader& store) {
  if (query.near) return *query.near;
  if (query.geometry_of) return store.get(*query.geometry_of).value_or(Feature()).geometry();
  if (!query.window) return query.geometry.value_or(Geometry());
  const auto [west, south, edge, north] = *query.window;
  const double east = edge < west ? edge + 360 : edge;
  return Geometry(
      Outline{{{GeometryType::line_string, 5}},
              {{west, south}, {east, south}, {east, north}, {west, north}, {west, south}}});
}

}  // namespace

Contents contents_of(const Snapshot& snapshot, const Query& query) {
  snapshot.ids(query);  // Validates the query before anything is written.
  return {.read = [snapshot, &query] { return snapshot.query(query); },
          .columns = query.columns,
          .has_distances = query.near || query.radius || query.nearest,
          .is_planar = snapshot.options().planar.has_value(),
          .store = snapshot,
          .query = &query,
          .asked = shape_asked(query, snapshot)};
}

std::unique_ptr<gdal::Projection> projection_to(const std::string& crs, bool is_planar) {
  if (crs.empty()) return nullptr;
  try {
    std::unique_ptr<gdal::Projection> projection = gdal::load().projection(crs);
    return is_planar ? nullptr : std::move(projection);
  } catch (const Error& error) {
    throw Error(error.code() == ErrorCode::not_found ? ErrorCode::io : ErrorCode::invalid_argument,
                fmt::format("`crs`: {}: {}", spatial::excerpt(crs), error.what()));
  }
}

Selection::Selection(Contents contents, const ExportOptions& options)
    : contents_(std::move(contents)), options_(options), cuts_(options.rfc7946) {
  if (options.rfc7946 && is_planar())
    throw Error(ErrorCode::invalid_argument, "`rfc7946` is for degrees, and the store is planar");
  projection_ = projection_to(options.crs, is_planar());
}

void Selection::reshape(Outline& outline) const {
  if (cuts_) datasets::cut_at_antimeridian(outline);
  if (options_.rfc7946) orient_rings(outline);
  if (projection_) projection_->from_degrees(outline.points);
}

void Selection::write(const Visit& visit) {
  Outline outline;
  survey([&](const Feature& feature) {
    if ((projection_ || cuts_) && feature.geometry().bounds()) {
      outline = feature.geometry().outline(std::move(outline));
      try {
        reshape(outline);
      } catch (const Error& error) {
        throw Error(error.code(),
                    fmt::format("feature {}: {}", spatial::quoted(feature.id()), error.what()));
      }
      Feature reshaped = feature;
      spatial::set_geometry(reshaped, Geometry(outline));
      visit(reshaped);
    } else {
      visit(feature);
    }
    ++written_;
  });
}

}  // namespace varve::datasets::output
