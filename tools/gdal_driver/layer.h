#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "datasets/arrow/batches.h"
#include "tools/gdal_driver/feature_writer.h"
#include "tools/gdal_driver/fields.h"
#include "tools/gdal_driver/releases.h"
#include "tools/gdal_driver/store.h"

namespace varve::gdal_driver {

/// How much of a store is looked at to choose its fields.
struct SurveyLimits {
  std::uint64_t features = 20'000;  ///< Sampling this many takes some tens of milliseconds.
  std::size_t fields = 200;         ///< Few enough to fit in a Shapefile.
};

/// All the features of a store, viewed through a set of fields. The data set and its store must
/// outlive the layer.
///
/// A read-only layer catches up with the writer when reading restarts: at `ResetReading`, at a new
/// filter, and when the data set is asked for a layer that is not being read. The count and the
/// extent follow, and a pass straight after a count agrees with that count. The fields never
/// change, so a new property appears in `other_properties`, and a text id is null in an integer
/// `id` field.
///
/// The layer has a geometry type only if the sample covered the whole store, every geometry has
/// that type, and the store is not open for update.
class Layer final : public OGRLayer {
 public:
  /// Opens the store's layer, and infers its fields from a sample of the features.
  Layer(GDALDataset& owner, Store& store, const std::string& name, const SurveyLimits& limits);

  /// Creates a layer with no fields yet. `system` is the coordinate system of the geometries to be
  /// written.
  Layer(GDALDataset& owner, Store& store, const std::string& name, OGRwkbGeometryType type,
        const OGRSpatialReference* system, FieldRules rules);

  using OGRLayer::GetLayerDefn;
  ConstFrom<12, OGRFeatureDefn>* GetLayerDefn() VARVE_GETTER_CONST override {
    return definition_.get();
  }
  GDALDataset* GetDataset() override { return &owner_; }
  int TestCapability(const char* capability) VARVE_GETTER_CONST override;
  int FindFieldIndex(const char* name, int is_exact) override;

  void ResetReading() override;
  OGRFeature* GetNextFeature() override;
  OGRFeature* GetFeature(GIntBig number) override;
  GIntBig GetFeatureCount(int force) override;
#if VARVE_GDAL_FROM(3, 11)
  OGRErr IGetExtent(int field, OGREnvelope* extent, bool force) override {
    return knows_extent(field) ? stored_extent(*extent)
                               : OGRLayer::IGetExtent(field, extent, force);
  }
#else
  OGRErr GetExtent(OGREnvelope* extent, int force) override { return GetExtent(0, extent, force); }
  OGRErr GetExtent(int field, OGREnvelope* extent, int force) override {
    return knows_extent(field) ? stored_extent(*extent) : GetExtentInternal(field, extent, force);
  }
#endif

  OGRErr CreateField(ConstFrom<9, OGRFieldDefn>* field, int may_approximate) override;
  OGRErr DeleteFeature(GIntBig number) override;
  OGRErr SyncToDisk() override;
  OGRErr StartTransaction() override { return owner_.StartTransaction(); }
  OGRErr CommitTransaction() override { return owner_.CommitTransaction(); }
  OGRErr RollbackTransaction() override { return owner_.RollbackTransaction(); }

  /// Whether another layer can replace this layer unnoticed: this layer is not being read, and has
  /// no filter and no ignored field.
  bool is_untouched() const;

  /// Whether this layer has every field of `other`, and can hold the geometries of `other`.
  bool has_fields_of(const Layer& other) const;

  /// Warns if writes have replaced features with the same id, which may be unintended.
  void report_warnings() const { writer_.report_warnings(); }

 protected:
  /// Builds the batches of `GetArrowStream` from the stored records. GDAL makes their schema.
  int GetNextArrowArray(ArrowArrayStream* stream, ArrowArray* out) override;

  OGRErr ICreateFeature(OGRFeature* row) override;
  OGRErr ISetFeature(OGRFeature* row) override;
  OGRErr IUpsertFeature(OGRFeature* row) override;

 private:
  struct Cursor {
    explicit Cursor(Range<Feature> range) : features(std::move(range)) {}

    Range<Feature> features;
    Range<Feature>::iterator at;
    bool has_started = false;

    bool has_ended() const { return has_started && at == Range<Feature>::iterator(); }

    /// Returns null at the end, and on every call after one that threw.
    const Feature* next();
  };

  struct Release {
    void operator()(OGRFeatureDefn* definition) const { definition->Release(); }
  };

  template <class Work>
  OGRErr writing(const Work& work);

  bool knows_extent(int field) const { return field == 0 && !store_.is_in_transaction(); }
  OGRErr stored_extent(OGREnvelope& extent);

  /// GDAL alone can evaluate an attribute filter, and needs a row for that.
  bool builds_batches() const { return m_poAttrQuery == nullptr && fields_.are_plain(); }
  datasets::arrow::Batches start_batches();

  void catch_up();
  Query query() const;
  std::unique_ptr<OGRFeature> row_of(const Feature& feature);

  GDALDataset& owner_;
  Store& store_;
  // Reference-counted: each row holds a reference too.
  std::unique_ptr<OGRFeatureDefn, Release> definition_;
  Fields fields_;
  FeatureWriter writer_;
  std::optional<Cursor> cursor_;
  std::optional<datasets::arrow::Batches> batches_;
  bool have_batches_failed_ = false;

  // A program may size its arrays by a count, and only then start to read. That pass must agree
  // with the count, so catching up with the writer is left to the next count or pass.
  bool has_just_counted_ = false;
  bool owes_catch_up_ = false;

  Outline outline_;
};

}  // namespace varve::gdal_driver
