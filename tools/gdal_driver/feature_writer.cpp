#include "tools/gdal_driver/feature_writer.h"

#include <fmt/core.h>

#include "datasets/gdal/module/outlines.h"
#include "datasets/gdal/module/projection.h"
#include "datasets/geometry/reprojection.h"
#include "datasets/text/errors.h"
#include "spatial/text/json_text.h"
#include "tools/gdal_driver/reporting.h"

namespace varve::gdal_driver {

FeatureWriter::FeatureWriter(Store& store, Fields& fields, const OGRSpatialReference* system)
    : store_(store), fields_(fields) {
  if (system == nullptr || !store.is_geographic()) return;
  layer_system_ = *system;
  follow(layer_system_);  // Reject an unusable system when the layer is created.
}

void FeatureWriter::create(OGRFeature& row) {
  const Fields::Contents contents = fields_.contents_of(row);
  const Id id = id_for(row, contents);
  const std::optional<Id> stored = store_.find(id);
  if (stored && !fields_.rules().is_id_field_chosen && !store_.has_inherited(id)) {
    datasets::throw_invalid_input(fmt::format(
        "the id '{}' is written twice; -lco NEW_IDS=YES gives each feature a fresh one, "
        "and -upsert keeps the last",
        spatial::excerpt(id.to_string())));
  }
  put(id, row, contents);
  row.SetFID(feature_number(id));
  if (stored) ++replaced_;
}

void FeatureWriter::upsert(OGRFeature& row) {
  const Fields::Contents contents = fields_.contents_of(row);
  const Id id = id_for(row, contents);
  put(id, row, contents);
  row.SetFID(feature_number(id));
}

bool FeatureWriter::replace(const OGRFeature& row) {
  const std::optional<Id> id = store_.id_of(row.GetFID());
  const std::optional<Feature> stored = id ? store_.get(*id) : std::nullopt;
  if (!stored) return false;
  const Fields::Contents contents = fields_.contents_of(row, &*stored);
  if (contents.id && *contents.id != stored->id()) {
    datasets::throw_invalid_input(
        fmt::format("the id '{}' cannot change; delete the feature and create another",
                    spatial::excerpt(stored->id().to_string())));
  }
  put(stored->id(), row, contents);
  return true;
}

bool FeatureWriter::erase(std::int64_t number) {
  const std::optional<Id> id = store_.id_of(number);
  const std::optional<Id> stored = id ? store_.find(*id) : std::nullopt;
  if (stored) store_.erase(*stored);
  return stored.has_value();
}

void FeatureWriter::report_warnings() const {
  if (replaced_ == 0) return;
  warn(store_.path(),
       fmt::format("features took the place of others with the same id ({} of them); "
                   "-lco NEW_IDS=YES keeps both",
                   replaced_));
}

Id FeatureWriter::id_for(const OGRFeature& row, const Fields::Contents& contents) {
  if (contents.id) return *contents.id;
  if (fields_.rules().id_field.empty() || row.GetFID() == OGRNullFID) return store_.fresh_id();
  return store_.id_of(row.GetFID()).value_or(Id(row.GetFID()));
}

void FeatureWriter::put(const Id& id, const OGRFeature& row, const Fields::Contents& contents) {
  store_.put(id, geometry_of(row), contents.properties);
  // Strip the advice in parentheses, which names an ingest option that the driver lacks.
  for (const std::string& text : contents.warnings) warn_once(text.substr(0, text.find(" (`")));
}

Geometry FeatureWriter::geometry_of(const OGRFeature& row) {
  const OGRGeometry* const geometry = row.GetGeometryRef();
  if (geometry == nullptr) return {};
  Outline outline = datasets::gdal::outline_of(*geometry);
  if (store_.is_geographic()) {
    const OGRSpatialReference* const own = geometry->getSpatialReference();
    follow(own != nullptr ? *own : layer_system_);
    if (projection_) datasets::reproject(outline, *projection_);
  }
  return Geometry(outline);
}

void FeatureWriter::follow(const OGRSpatialReference& system) {
  if (system.IsEmpty() ? system_.IsEmpty() : !system_.IsEmpty() && system_.IsSame(&system) != 0)
    return;
  // As with GDAL's own drivers, x is the longitude or the easting, in whatever order the system's
  // authority lists its axes. Only a mapping that the caller has spelled out changes that.
  OGRSpatialReference mapped = system;
  if (mapped.GetAxisMappingStrategy() == OAMS_AUTHORITY_COMPLIANT)
    mapped.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  try {
    projection_ = datasets::gdal::needs_projection(mapped)
                      ? datasets::gdal::projection_from(mapped, "-a_srs")
                      : nullptr;
  } catch (const Error& error) {
    datasets::throw_invalid_input(
        fmt::format("{}; name another system with -a_srs, or keep the units in a store made with "
                    "-dsco PLANAR=XMIN,YMIN,XMAX,YMAX",
                    error.what()));
  }
  system_ = system;
}

void FeatureWriter::warn_once(const std::string& text) {
  if (warnings_.insert(text).second) warn(store_.path(), text);
}

}  // namespace varve::gdal_driver
