#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "tools/gdal_driver/feature_writer.h"
#include "tools/gdal_driver/fields.h"
#include "tools/gdal_driver/store.h"

namespace varve::gdal_driver {

/// How much of a store is looked at to choose its fields.
struct SurveyLimits {
  std::uint64_t features = 20'000;  ///< Some tens of milliseconds' worth.
  std::size_t fields = 200;         ///< They fit in a Shapefile.
};

/// All the features of a store, seen through some fields. The data set and its store outlive it.
class Layer final : public OGRLayer {
 public:
  /// With the fields that the store's features call for.
  Layer(GDALDataset& owner, Store& store, const std::string& name, const SurveyLimits& limits);

  /// With no fields until they are created. `system` is that of the geometries to be written.
  Layer(GDALDataset& owner, Store& store, const std::string& name, OGRwkbGeometryType type,
        const OGRSpatialReference* system, FieldRules rules);

  OGRFeatureDefn* GetLayerDefn() override { return definition_.get(); }
  GDALDataset* GetDataset() override { return &owner_; }
  int TestCapability(const char* capability) override;
  int FindFieldIndex(const char* name, int is_exact) override;

  void ResetReading() override { cursor_.reset(); }
  OGRFeature* GetNextFeature() override;
  OGRFeature* GetFeature(GIntBig number) override;
  GIntBig GetFeatureCount(int force) override;
  OGRErr GetExtent(OGREnvelope* extent, int force) override;
  OGRErr GetExtent(int field, OGREnvelope* extent, int force) override;

  OGRErr CreateField(OGRFieldDefn* field, int may_approximate) override;
  OGRErr DeleteFeature(GIntBig number) override;
  OGRErr SyncToDisk() override;
  OGRErr StartTransaction() override { return owner_.StartTransaction(); }
  OGRErr CommitTransaction() override { return owner_.CommitTransaction(); }
  OGRErr RollbackTransaction() override { return owner_.RollbackTransaction(); }

  /// Warns of what the writes have done that may not have been meant.
  void sum_up() const { writer_.sum_up(); }

 protected:
  OGRErr ICreateFeature(OGRFeature* row) override;
  OGRErr ISetFeature(OGRFeature* row) override;
  OGRErr IUpsertFeature(OGRFeature* row) override;

 private:
  struct Cursor {
    explicit Cursor(Range<Feature> range) : features(std::move(range)) {}

    Range<Feature> features;
    Range<Feature>::iterator at;
    bool has_started = false;

    /// Null at the end, and after it has thrown.
    const Feature* next();
  };

  struct Release {
    void operator()(OGRFeatureDefn* definition) const { definition->Release(); }
  };

  template <class Work>
  OGRErr writing(const Work& work);

  Query query() const;
  std::unique_ptr<OGRFeature> row_of(const Feature& feature);

  GDALDataset& owner_;
  Store& store_;
  std::unique_ptr<OGRFeatureDefn, Release> definition_;  // Each row counts as an owner too.
  Fields fields_;
  FeatureWriter writer_;
  std::optional<Cursor> cursor_;
  Outline outline_;
};

}  // namespace varve::gdal_driver
