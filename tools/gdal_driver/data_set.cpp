#include "tools/gdal_driver/data_set.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "datasets/gdal/module/field_values.h"
#include "datasets/text/errors.h"
#include "tools/gdal_driver/reporting.h"

namespace varve::gdal_driver {
namespace {

/// The layer is named after the folder, as in other single-layer formats.
std::string layer_name_of(const std::string& path) {
  const std::filesystem::path folder = std::filesystem::absolute(path + "/").lexically_normal();
  return datasets::gdal::as_utf8(folder.parent_path().stem().c_str());
}

FieldRules rules_from(CSLConstList options) {
  const char* const chosen = CSLFetchNameValue(options, "ID_FIELD");
  const bool wants_new_ids = CPLFetchBool(options, "NEW_IDS", false);
  if (chosen != nullptr && wants_new_ids)
    datasets::throw_invalid_input("ID_FIELD and NEW_IDS exclude each other");
  if (wants_new_ids) return {.id_field = ""};
  return chosen == nullptr ? FieldRules{} : FieldRules{chosen, true};
}

}  // namespace

DataSet::DataSet(Database database, const std::string& path, Store::Access access,
                 const SurveyLimits& limits)
    : limits_(limits), store_(std::move(database), path, access) {
  SetDescription(path.c_str());
  eAccess = store_.is_writable() ? GA_Update : GA_ReadOnly;
  // List no layer for an empty, writable store. The layer would have no property fields, so
  // appending to it would drop all properties.
  if (store_.is_writable() && store_.reader().count({.limit = 1}) == 0) return;
  layers_.push_back(std::make_unique<Layer>(*this, store_, layer_name_of(path), limits));
  listed_.push_back(layers_.back().get());
}

DataSet::~DataSet() { close(); }

CPLErr DataSet::close() {
  if (std::exchange(is_closed_, true)) return CE_None;
  const CPLErr status = reporting(store_.path(), CE_Failure, [&] {
    for (const std::unique_ptr<Layer>& layer : layers_) layer->report_warnings();
    listed_.clear();
    layers_.clear();
    if (!store_.close())
      warn(store_.path(), "replacing the features has failed, so the old ones are kept");
    return CE_None;
  });
#if VARVE_GDAL_FROM(3, 7)
  if (GDALDataset::Close() != CE_None) return CE_Failure;
#endif
  return status;
}

ConstFrom<12, OGRLayer>* DataSet::GetLayer(int index) VARVE_GETTER_CONST {
  if (index < 0 || index >= GetLayerCount()) return nullptr;
  if (!store_.is_writable()) renew_layer();
  return listed_[static_cast<std::size_t>(index)];
}

void DataSet::renew_layer() const {
  Layer& old = *listed_.front();
  if (!old.is_untouched()) return;
  reporting(store_.path(), false, [&] {
    store_.catch_up();
    if (changes_surveyed_ == store_.changes_seen()) return true;
    auto layer = std::make_unique<Layer>(*old.GetDataset(), store_, old.GetName(), limits_);
    changes_surveyed_ = store_.changes_seen();
    if (!old.has_fields_of(*layer)) listed_.front() = layers_.emplace_back(std::move(layer)).get();
    return true;
  });
}

int DataSet::TestCapability(const char* capability) VARVE_GETTER_CONST {
  const bool is_of_writing =
      EQUAL(capability, ODsCCreateLayer) || EQUAL(capability, ODsCDeleteLayer) ||
      EQUAL(capability, ODsCTransactions) || EQUAL(capability, ODsCRandomLayerWrite);
  return static_cast<int>(is_of_writing ? store_.is_writable()
                                        : EQUAL(capability, ODsCZGeometries));
}

OGRLayer* DataSet::create_layer(const char* name, const OGRSpatialReference* system,
                                OGRwkbGeometryType type, CSLConstList options) {
  auto* const created = reporting<OGRLayer*>(store_.path(), nullptr, [&] {
    store_.require_writable();
    auto layer = std::make_unique<Layer>(*this, store_, name, type, system, rules_from(options));
    if (!has_created_layer_) make_room_for(name, options);
    has_created_layer_ = true;
    return listed_.emplace_back(layers_.emplace_back(std::move(layer)).get());
  });
  if (created == nullptr) store_.note_failure();
  return created;
}

/// Before the first layer is created, erases the existing features under OVERWRITE=YES, or warns if
/// the option is absent. The driver cannot tell `ogr2ogr -overwrite` from `-append` if the layer
/// names differ.
void DataSet::make_room_for(const std::string& name, CSLConstList options) {
  if (listed_.empty()) return;
  if (CPLFetchBool(options, "OVERWRITE", false)) {
    store_.erase_all();
    listed_.clear();
  } else if (CSLFetchNameValue(options, "OVERWRITE") == nullptr) {
    warn(store_.path(),
         fmt::format("a store has one layer, so '{}' is added to the features of '{}'; "
                     "-lco OVERWRITE=YES replaces those, and OVERWRITE=NO ends this warning",
                     name, listed_.front()->GetName()));
  }
}

OGRErr DataSet::DeleteLayer(int index) {
  return reporting<OGRErr>(store_.path(), OGRERR_FAILURE, [&] {
    if (GetLayer(index) == nullptr)
      datasets::throw_invalid_input(fmt::format("there is no layer {}", index));
    if (listed_.size() > 1)
      datasets::throw_invalid_input(
          "its layers share their features, so one cannot be deleted alone");
    store_.erase_all();
    listed_.clear();
    return OGRERR_NONE;
  });
}

OGRErr DataSet::StartTransaction(int /*force*/) {
  return reporting<OGRErr>(store_.path(), OGRERR_FAILURE, [&] {
    store_.begin();
    listed_before_transaction_ = listed_;
    return OGRERR_NONE;
  });
}

OGRErr DataSet::CommitTransaction() {
  return reporting<OGRErr>(store_.path(), OGRERR_FAILURE, [&] {
    store_.commit();
    return OGRERR_NONE;
  });
}

OGRErr DataSet::RollbackTransaction() {
  return reporting<OGRErr>(store_.path(), OGRERR_FAILURE, [&] {
    store_.roll_back();
    for (const std::unique_ptr<Layer>& layer : layers_) layer->ResetReading();
    // Restore a deleted layer. A layer created during the transaction stays, since it is only a
    // view and may still be in use.
    if (!listed_before_transaction_.empty() &&
        std::ranges::count(listed_, listed_before_transaction_.front()) == 0) {
      listed_.insert(listed_.begin(), listed_before_transaction_.front());
    }
    return OGRERR_NONE;
  });
}

}  // namespace varve::gdal_driver
