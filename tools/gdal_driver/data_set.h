#pragma once

#include <gdal_priv.h>

#include <memory>
#include <string>
#include <vector>

#include "tools/gdal_driver/layer.h"
#include "tools/gdal_driver/store.h"

// The GDAL driver. driver.cpp registers it and opens a `DataSet`, which owns a `Store` and its
// layers. `Store` maps GDAL's transactions onto batches and bulk loads. A `Layer` turns spatial
// filters into queries, and infers its fields from a sample of the features (sample.h). `Fields`
// converts between field values and JSON properties, `FeatureWriter` stores rows, and
// feature_numbers.h maps ids to FIDs. reporting.h turns exceptions into GDAL errors, and releases.h
// has what differs between the releases of GDAL.

namespace varve::gdal_driver {

/// An open store as a GDAL data set. A store has one layer. Each layer that the caller creates is
/// another view of the same features with its own fields, and lasts until the data set is closed.
class DataSet final : public GDALDataset {
 public:
  DataSet(Database database, const std::string& path, Store::Access access,
          const SurveyLimits& limits);
  DataSet(const DataSet&) = delete;
  DataSet& operator=(const DataSet&) = delete;
  ~DataSet() override;

#if VARVE_GDAL_FROM(3, 13)
  CPLErr Close(GDALProgressFunc /*progress*/, void* /*data*/) override { return close(); }
#elif VARVE_GDAL_FROM(3, 7)
  CPLErr Close() override { return close(); }
#endif

  using GDALDataset::GetLayer;
  int GetLayerCount() VARVE_GETTER_CONST override { return static_cast<int>(listed_.size()); }

  /// A reader catches up here too: see `renew_layer`.
  ConstFrom<12, OGRLayer>* GetLayer(int index) VARVE_GETTER_CONST override;
  int TestCapability(const char* capability) VARVE_GETTER_CONST override;

  /// Erases every feature.
  OGRErr DeleteLayer(int index) override;

  OGRErr StartTransaction(int force) override;
  OGRErr CommitTransaction() override;
  OGRErr RollbackTransaction() override;

 protected:
#if VARVE_GDAL_FROM(3, 9)
  OGRLayer* ICreateLayer(const char* name, const OGRGeomFieldDefn* geometry,
                         CSLConstList options) override {
    return geometry == nullptr
               ? create_layer(name, nullptr, wkbNone, options)
               : create_layer(name, geometry->GetSpatialRef(), geometry->GetType(), options);
  }
#else
  OGRLayer* ICreateLayer(const char* name, ConstFrom<8, OGRSpatialReference>* system,
                         OGRwkbGeometryType type, char** options) override {
    return create_layer(name, system, type, options);
  }
#endif

 private:
  /// A second call does nothing.
  CPLErr close();

  OGRLayer* create_layer(const char* name, const OGRSpatialReference* system,
                         OGRwkbGeometryType type, CSLConstList options);
  void make_room_for(const std::string& name, CSLConstList options);

  /// If the store has changed so that it needs other fields, lists a new layer. GDAL's own code
  /// would read out of bounds if a layer's fields changed under it, so the old one keeps its own.
  void renew_layer() const;

  SurveyLimits limits_;

  // These are mutable since `GetLayer` is constant in some releases.
  mutable Store store_;
  mutable std::uint64_t changes_surveyed_ = 0;
  // Includes deleted layers, since a rollback restores them, and those that have been renewed.
  mutable std::vector<std::unique_ptr<Layer>> layers_;
  mutable std::vector<Layer*> listed_;

  std::vector<Layer*> listed_before_transaction_;
  bool has_created_layer_ = false;
  bool is_closed_ = false;
};

}  // namespace varve::gdal_driver
