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

/// Stores the rows of one layer: it finds their ids, and turns their coordinates into degrees.
class FeatureWriter {
 public:
  /// The store and the fields must outlive it. `system`, which may be null, is that of the
  /// geometries that name none themselves.
  FeatureWriter(Store& store, Fields& fields, const OGRSpatialReference* system);

  // These two give the row its FID.

  /// Refuses an id that has been written since the store was opened, unless the user has named the
  /// field: one that merely is called `id` may have the same value in every row.
  void create(OGRFeature& row);
  void upsert(OGRFeature& row);

  // These two are false if no feature has the FID.

  bool replace(const OGRFeature& row);
  bool erase(std::int64_t number);

  void sum_up() const;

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

  // Of the last geometry.
  OGRSpatialReference system_;
  std::unique_ptr<datasets::gdal::Projection> projection_;
};

}  // namespace varve::gdal_driver
