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
  std::uint64_t features = 20'000;  ///< Sampling this many takes some tens of milliseconds.
  std::size_t fields = 200;         ///< Few enough to fit in a Shapefile.
};

/// All the features of a store, viewed through a set of fields. The data set and its store must
/// outlive the layer.
class Layer final : public OGRLayer {
 public:
  /// Opens the store's layer, and infers its fields from a sample of the features.
  Layer(GDALDataset& owner, Store& store, const std::string& name, const SurveyLimits& limits);

  /// Creates a layer with no fields yet. `system` is the coordinate system of the geometries to be
  /// written.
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

  /// Warns if writes have replaced features with the same id, which may be unintended.
  void report_warnings() const { writer_.report_warnings(); }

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

    /// Returns null at the end, and on every call after one that threw.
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
  // Reference-counted: each row holds a reference too.
  std::unique_ptr<OGRFeatureDefn, Release> definition_;
  Fields fields_;
  FeatureWriter writer_;
  std::optional<Cursor> cursor_;
  Outline outline_;
};

}  // namespace varve::gdal_driver
