#include "tools/gdal_driver/layer.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "datasets/gdal/module/ogr_geometries.h"
#include "datasets/gdal/module/outlines.h"
#include "datasets/output/geometry_survey.h"
#include "tools/gdal_driver/attribute_filter.h"
#include "tools/gdal_driver/reporting.h"
#include "tools/gdal_driver/sample.h"

namespace varve::gdal_driver {
namespace {

OGRFeatureDefn* new_definition(const std::string& name, OGRwkbGeometryType type,
                               bool is_geographic) {
  OGRFeatureDefn* const definition = OGRFeatureDefn::CreateFeatureDefn(name.c_str());
  definition->Reference();
  definition->SetGeomType(type);
  if (is_geographic && type != wkbNone) {
    OGRSpatialReference* const degrees = OGRSpatialReference::GetWGS84SRS()->Clone();
    definition->GetGeomFieldDefn(0)->SetSpatialRef(degrees);
    degrees->Release();
  }
  return definition;
}

/// Clamps infinite edges. Programs ask for everything with an infinite window, which a store
/// rejects.
Box finite_box_of(const OGREnvelope& envelope) {
  const auto finite = [](double edge) {
    constexpr double far = std::numeric_limits<double>::max();
    return std::clamp(edge, -far, far);
  };
  return {finite(envelope.MinX), finite(envelope.MinY), finite(envelope.MaxX),
          finite(envelope.MaxY)};
}

}  // namespace

Layer::Layer(GDALDataset& owner, Store& store, const std::string& name, OGRwkbGeometryType type,
             const OGRSpatialReference* system, FieldRules rules)
    : owner_(owner),
      store_(store),
      definition_(new_definition(name, type, store.is_geographic())),
      fields_(*definition_, std::move(rules)),
      writer_(store, fields_, system) {
  SetDescription(name.c_str());
  SetMetadataItem(OLMD_FID64, "YES");
}

Layer::Layer(GDALDataset& owner, Store& store, const std::string& name, const SurveyLimits& limits)
    : Layer(owner, store, name, wkbUnknown, nullptr, {.is_surveyed = true}) {
  datasets::output::ColumnSurvey columns;
  datasets::output::GeometrySurvey geometries(datasets::output::GisFormat::Geometries::any);
  const bool has_seen_all =
      visit_sample(store.reader(), limits.features, [&](const Feature& feature) {
        columns.see(feature);
        geometries.see(feature.geometry());
        outline_ = feature.geometry().outline(std::move(outline_));
        return feature.properties().size() + outline_.points.size() * sizeof(Point);
      });
  // GDAL coerces written values to the layer's types, so a writable layer must declare the most
  // general id and geometry types.
  const bool is_fixed = !store.is_writable();
  fields_.add(columns, limits.fields, is_fixed);
  if (is_fixed && has_seen_all) {
    const auto type = static_cast<OGRwkbGeometryType>(geometries.layer_type());
    definition_->SetGeomType(geometries.layer_has_z() ? OGR_GT_SetZ(type) : type);
  }
}

int Layer::TestCapability(const char* capability) VARVE_GETTER_CONST {
  const auto is_any_of = [&](std::initializer_list<const char*> names) {
    return std::ranges::any_of(names, [&](const char* name) { return EQUAL(capability, name); });
  };
  if (EQUAL(capability, OLCFastFeatureCount)) return static_cast<int>(m_poAttrQuery == nullptr);
  if (EQUAL(capability, OLCFastGetArrowStream)) return static_cast<int>(builds_batches());
  if (is_any_of({OLCSequentialWrite, OLCRandomWrite, OLCUpsertFeature, OLCDeleteFeature,
                 OLCCreateField, OLCTransactions})) {
    return static_cast<int>(store_.is_writable());
  }
  return static_cast<int>(is_any_of({OLCRandomRead, OLCFastSpatialFilter, OLCFastGetExtent,
                                     OLCStringsAsUTF8, OLCIgnoreFields, OLCZGeometries}));
}

/// Warns about a missing field. `ogr2ogr -append` matches fields through this call, and silently
/// drops those that it does not find.
int Layer::FindFieldIndex(const char* name, int is_exact) {
  const int field = OGRLayer::FindFieldIndex(name, is_exact);
  if (field < 0 && store_.is_writable()) {
    warn(store_.path(),
         fmt::format("the layer has no field '{}'; ogr2ogr keeps it only with -addfields", name));
  }
  return field;
}

const Feature* Layer::Cursor::next() {
  Range<Feature>::iterator next = std::exchange(at, {});
  if (!std::exchange(has_started, true)) {
    next = features.begin();
  } else if (next != features.end()) {
    ++next;
  }
  at = next;
  return at == features.end() ? nullptr : &*at;
}

Query Layer::query() const {
  Query query;
  if (m_poAttrQuery != nullptr) query.filter = filter_implied_by(*m_poAttrQuery, fields_);
  if (m_poFilterGeom == nullptr) return query;
  if (m_poFilterGeom->IsEmpty() != 0) {
    query.limit = 0;
  } else if (m_bFilterIsEnvelope != 0) {
    query.window = finite_box_of(m_sFilterEnvelope);
  } else {
    query.geometry = Geometry(datasets::gdal::outline_of(*m_poFilterGeom));
  }
  return query;
}

std::unique_ptr<OGRFeature> Layer::row_of(const Feature& feature) {
  auto row = std::make_unique<OGRFeature>(definition_.get());
  row->SetFID(feature_number(feature.id()));
  fields_.fill(*row, feature);
  if (definition_->GetGeomFieldCount() == 0 || definition_->IsGeometryIgnored() != 0) return row;
  outline_ = feature.geometry().outline(std::move(outline_));
  if (std::unique_ptr<OGRGeometry> geometry = datasets::gdal::ogr_geometry_of(outline_)) {
    geometry->assignSpatialReference(GetSpatialRef());
    row->SetGeometryDirectly(geometry.release());
  }
  return row;
}

void Layer::ResetReading() {
  cursor_.reset();
  batches_.reset();
  have_batches_failed_ = false;
  owes_catch_up_ = std::exchange(has_just_counted_, false);
  if (!owes_catch_up_) catch_up();
}

/// If that fails, the layer reports it and stays as it was.
void Layer::catch_up() {
  reporting(store_.path(), false, [&] {
    store_.catch_up();
    return true;
  });
}

bool Layer::is_untouched() const {
  for (int field = 0; field < definition_->GetFieldCount(); ++field) {
    if (definition_->GetFieldDefn(field)->IsIgnored() != 0) return false;
  }
  return (!cursor_ || cursor_->has_ended()) && !batches_ && m_poAttrQuery == nullptr &&
         m_poFilterGeom == nullptr && definition_->IsGeometryIgnored() == 0;
}

bool Layer::has_fields_of(const Layer& other) const {
  const OGRwkbGeometryType type = definition_->GetGeomType();
  return (type == wkbUnknown || type == other.definition_->GetGeomType()) &&
         std::ranges::all_of(other.fields_.columns(), [&](const auto& wanted) {
           return std::ranges::any_of(fields_.columns(), [&](const auto& own) {
             return own.key == wanted.key && own.role == wanted.role && own.type == wanted.type;
           });
         });
}

datasets::arrow::Batches Layer::start_batches() {
  constexpr const char* usual_rows = "65536";
  const CPLStringList& options = m_aosArrowArrayStreamOptions;
  datasets::arrow::BatchPlan plan{fields_.columns(), datasets::output::Table::Rest::inexact_too};
  for (int field = 0; field < definition_->GetFieldCount(); ++field)
    plan.are_left_out.push_back(definition_->GetFieldDefn(field)->IsIgnored() != 0);
  plan.has_geometry = definition_->GetGeomFieldCount() > 0 && definition_->IsGeometryIgnored() == 0;
  if (options.FetchBool("INCLUDE_FID", true)) plan.number = feature_number;
  const GIntBig most =
      CPLAtoGIntBig(options.FetchNameValueDef("MAX_FEATURES_IN_BATCH", usual_rows));
  const std::size_t rows = plan.batch_rows(static_cast<std::size_t>(std::max<GIntBig>(most, 1)));
  return {std::move(plan), {datasets::arrow::rows_of(store_.reader(), query())(), rows}};
}

int Layer::GetNextArrowArray(ArrowArrayStream* stream, ArrowArray* out) {
  // A cursor means that rows have been read or skipped, and the batches go on from there.
  if (cursor_ || !builds_batches()) return OGRLayer::GetNextArrowArray(stream, out);
  *out = {};
  has_just_counted_ = false;
  if (std::exchange(have_batches_failed_, true)) return EIO;
  return reporting(store_.path(), EIO, [&] {
    datasets::arrow::Batches& batches = batches_ ? *batches_ : batches_.emplace(start_batches());
    if (std::optional<datasets::arrow::Batch> batch = batches.next()) {
      m_nFeaturesRead += static_cast<GIntBig>(batch->rows);
      *out = datasets::arrow::to_array(std::move(*batch));
    }
    have_batches_failed_ = false;
    return 0;
  });
}

OGRFeature* Layer::GetNextFeature() {
  return reporting<OGRFeature*>(store_.path(), nullptr, [&]() -> OGRFeature* {
    has_just_counted_ = false;
    Cursor& cursor = cursor_ ? *cursor_ : cursor_.emplace(store_.reader().query(query()));
    while (const Feature* const feature = cursor.next()) {
      std::unique_ptr<OGRFeature> row = row_of(*feature);
      ++m_nFeaturesRead;
      if (m_poAttrQuery == nullptr || m_poAttrQuery->Evaluate(row.get()) != 0) return row.release();
    }
    return nullptr;
  });
}

OGRFeature* Layer::GetFeature(GIntBig number) {
  return reporting<OGRFeature*>(store_.path(), nullptr, [&]() -> OGRFeature* {
    const std::optional<Id> id = store_.id_of(number);
    const std::optional<Feature> feature = id ? store_.reader().get(*id) : std::nullopt;
    return feature ? row_of(*feature).release() : nullptr;
  });
}

GIntBig Layer::GetFeatureCount(int force) {
  if (m_poAttrQuery != nullptr && force == 0) return -1;
  if (std::exchange(owes_catch_up_, false) && !cursor_ && !batches_) catch_up();
  const auto count = reporting<GIntBig>(store_.path(), -1, [&] {
    if (m_poAttrQuery == nullptr) return static_cast<GIntBig>(store_.reader().count(query()));
    GIntBig matches = 0;
    for (const Feature& feature : store_.reader().query(query())) {
      ++m_nFeaturesRead;
      matches += m_poAttrQuery->Evaluate(row_of(feature).get()) != 0 ? 1 : 0;
    }
    return matches;
  });
  has_just_counted_ = true;
  return count;
}

OGRErr Layer::stored_extent(OGREnvelope& extent) {
  return reporting<OGRErr>(store_.path(), OGRERR_FAILURE, [&] {
    const std::optional<Box> box = store_.extent();
    if (!box) return OGRERR_FAILURE;
    extent.MinX = box->west;
    extent.MinY = box->south;
    extent.MaxX = box->east;
    extent.MaxY = box->north;
    return OGRERR_NONE;
  });
}

/// Runs a write, and maps its outcome to an `OGRErr`. `work` returns false if its feature does not
/// exist.
template <class Work>
OGRErr Layer::writing(const Work& work) {
  const auto status = reporting<OGRErr>(store_.path(), OGRERR_FAILURE, [&] {
    store_.require_writable();
    return work() ? OGRERR_NONE : OGRERR_NON_EXISTING_FEATURE;
  });
  if (status == OGRERR_FAILURE) store_.note_failure();
  return status;
}

OGRErr Layer::CreateField(ConstFrom<9, OGRFieldDefn>* field, int /*may_approximate*/) {
  return writing([&] {
    fields_.add(*field);
    return true;
  });
}

OGRErr Layer::ICreateFeature(OGRFeature* row) {
  return writing([&] {
    writer_.create(*row);
    return true;
  });
}

OGRErr Layer::IUpsertFeature(OGRFeature* row) {
  return writing([&] {
    writer_.upsert(*row);
    return true;
  });
}

OGRErr Layer::ISetFeature(OGRFeature* row) {
  return writing([&] { return writer_.replace(*row); });
}

OGRErr Layer::DeleteFeature(GIntBig number) {
  return writing([&] { return writer_.erase(number); });
}

OGRErr Layer::SyncToDisk() {
  return reporting<OGRErr>(store_.path(), OGRERR_FAILURE, [&] {
    store_.sync();
    return OGRERR_NONE;
  });
}

}  // namespace varve::gdal_driver
