#pragma once

#include <gdal_priv.h>

#include <memory>
#include <string>
#include <vector>

#include "tools/gdal_driver/layer.h"
#include "tools/gdal_driver/store.h"

namespace varve::gdal_driver {

/// An open store. It has one layer, and each that is created is a further way into the same
/// features, with fields of its own, until the data set is closed.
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
  std::vector<std::unique_ptr<Layer>> layers_;  // Deleted ones too, since a rollback restores them.
  std::vector<Layer*> listed_;
  std::vector<Layer*> listed_before_transaction_;
  bool has_created_layer_ = false;
};

}  // namespace varve::gdal_driver
