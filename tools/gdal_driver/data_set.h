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
// feature_numbers.h maps ids to FIDs. reporting.h turns exceptions into GDAL errors.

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

  int GetLayerCount() override { return static_cast<int>(listed_.size()); }
  OGRLayer* GetLayer(int index) override;
  int TestCapability(const char* capability) override;

  /// Erases every feature.
  OGRErr DeleteLayer(int index) override;

  OGRErr StartTransaction(int force) override;
  OGRErr CommitTransaction() override;
  OGRErr RollbackTransaction() override;

 protected:
  OGRLayer* ICreateLayer(const char* name, OGRSpatialReference* system, OGRwkbGeometryType type,
                         char** options) override;

 private:
  void make_room_for(const std::string& name, CSLConstList options);

  Store store_;
  // Includes deleted layers, since a rollback restores them.
  std::vector<std::unique_ptr<Layer>> layers_;
  std::vector<Layer*> listed_;
  std::vector<Layer*> listed_before_transaction_;
  bool has_created_layer_ = false;
};

}  // namespace varve::gdal_driver
