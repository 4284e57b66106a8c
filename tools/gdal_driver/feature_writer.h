#pragma once

#include <ogr_feature.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "tools/gdal_driver/fields.h"
#include "tools/gdal_driver/store.h"

namespace varve::gdal_driver {

/// Stores the rows of one layer: assigns their ids, and reprojects their coordinates to degrees. As
/// in a GeoPackage, x is the longitude or the easting, whatever axis order the system's authority
/// defines. GDAL treats a point with NaN as an empty point, so such a point is stored as empty.
class FeatureWriter {
 public:
  /// `store` and `fields` must outlive the writer. `system`, which may be null, applies to
  /// geometries that have no coordinate system of their own.
  FeatureWriter(Store& store, Fields& fields, const OGRSpatialReference* system);

  // `create` and `upsert` both set the row's FID.

  /// Throws for an id that was already written since the store was opened, unless the user chose
  /// the id field: a field that merely happens to be called `id` may have the same value in every
  /// row.
  void create(OGRFeature& row);
  void upsert(OGRFeature& row);

  // Both return false if no feature has the FID.

  bool replace(const OGRFeature& row);
  bool erase(std::int64_t number);

  void report_warnings() const;

 private:
  Id id_for(const OGRFeature& row, const Fields::Contents& contents);
  void put(const Id& id, const OGRFeature& row, const Fields::Contents& contents);
  Geometry geometry_of(const OGRFeature& row);
  void follow(const OGRSpatialReference& system);
  void warn_once(const std::string& text);

  Store& store_;
  Fields& fields_;
  OGRSpatialReference layer_system_;
  std::uint64_t replaced_ = 0;
  std::set<std::string> warnings_;

  // The coordinate system of the last geometry, and its projection.
  OGRSpatialReference system_;
  std::unique_ptr<datasets::gdal::Projection> projection_;
};

}  // namespace varve::gdal_driver
