#include "datasets/gdal/module/ogr_writer.h"

#include <fmt/core.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <system_error>

#include "datasets/gdal/module/data_sets.h"
#include "datasets/gdal/module/field_types.h"
#include "datasets/gdal/module/guard.h"
#include "datasets/gdal/module/ogr_geometries.h"
#include "datasets/gdal/module/projection.h"
#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

using output::Column;

/// Returns the file's stem, or "features" if the stem is not UTF-8 or has a prefix that SQLite or
/// GeoPackage reserves for its own tables.
std::string layer_name_for(const std::string& path) {
  std::string stem = CPLGetBasename(path.c_str());
  const bool is_usable = CPLIsUTF8(stem.c_str(), -1) != 0 &&
                         !STARTS_WITH_CI(stem.c_str(), "gpkg") &&
                         !STARTS_WITH_CI(stem.c_str(), "sqlite");
  return is_usable ? stem : "features";
}

/// Drivers hold counted references to an `OGRSpatialReference`, so it must be released, not
/// deleted.
struct Release {
  void operator()(OGRSpatialReference* system) const { system->Release(); }
};
using SharedSystem = std::unique_ptr<OGRSpatialReference, Release>;

SharedSystem system_for(const NewLayer& layer) {
  if (!layer.crs.empty()) return SharedSystem(system_named(layer.crs).Clone());
  if (layer.in_degrees) return SharedSystem(OGRSpatialReference::GetWGS84SRS()->Clone());
  if (layer.driver != "GPKG") return nullptr;
  // Given no system at all, a GeoPackage would declare an undefined geographic one.
  return SharedSystem(OGRSpatialReference::FromHandle(
      OSRNewSpatialReference(R"(LOCAL_CS["Undefined Cartesian SRS"])")));
}

/// Whether one of a data set's files ends with this byte. GDAL reads a truncated file
/// without any error.
bool is_whole(const std::string& path, const char* extension, char end_mark) {
  std::ifstream part(std::filesystem::path(path).replace_extension(extension), std::ios::binary);
  return part.seekg(-1, std::ios::end).get() == end_mark;
}

class OgrWriter final : public LayerWriter {
 public:
  explicit OgrWriter(NewLayer layer) : plan_(std::move(layer)) {
    GDALDriver& driver = require_driver(plan_.driver);
    errno = 0;
    const std::array<const char*, 2> drivers = {plan_.driver.c_str(), nullptr};
    data_.reset(
        plan_.joins_file
            ? GDALDataset::Open(plan_.path.c_str(), GDAL_OF_VECTOR | GDAL_OF_UPDATE, drivers.data())
            : driver.Create(plan_.path.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
    if (!data_ && plan_.joins_file)
      throw_invalid_input("it is not a GeoPackage that can be changed");
    check(data_ != nullptr);
    add_layer();
    first_field_ = layer_->GetLayerDefn()->GetFieldCount();
    for (const Column& column : plan_.columns) add_field(column);
    check(layer_->GetLayerDefn()->GetFieldCount() == first_field_ + std::ssize(plan_.columns));
    // Drain the warnings about field names, so that the guard has room for those about values.
    warnings_ = guard_.take_warnings();
    in_transaction_ = data_->TestCapability(ODsCTransactions) != 0;
    if (in_transaction_) check(data_->StartTransaction() == OGRERR_NONE);
  }

  void write(const Outline& outline, std::span<const output::Cell> cells) override {
    OGRFeature feature(layer_->GetLayerDefn());
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].is_set) set(feature, i, cells[i].text);
    }
    if (std::unique_ptr<OGRGeometry> geometry = ogr_geometry_of(outline)) {
      if (plan_.has_z) geometry->set3D(TRUE);
      if (plan_.type == GeometryType::multi_point)
        geometry.reset(OGRGeometryFactory::forceToMultiPoint(geometry.release()));
      feature.SetGeometryDirectly(geometry.release());
    }
    errno = 0;
    check(layer_->CreateFeature(&feature) == OGRERR_NONE);
    ++written_;
  }

  std::vector<std::string> close() override {
    errno = 0;
    if (in_transaction_) check(data_->CommitTransaction() == OGRERR_NONE);
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 7, 0)
    check(GDALClose(GDALDataset::ToHandle(data_.release())) == CE_None);
#else
    data_.reset();
    check(true);
#endif
    if (plan_.driver == "MapInfo File" && written_ > 0)
      check_whole(is_whole(plan_.path, "mif", '\n') && is_whole(plan_.path, "mid", '\n'));
    if (plan_.driver == "FlatGeobuf" || is_shapefile()) read_back();
    std::ranges::move(guard_.take_warnings(), std::back_inserter(warnings_));
    if (has_cut_text_) warnings_.emplace_back("text with a zero byte in it was cut off there");
    return warnings_;
  }

 private:
  void check(bool succeeded) {
    // Several drivers ignore a failed write, and `errno` is the only trace of it.
    const int error = std::exchange(errno, 0);
    if (error == ENOSPC || error == EDQUOT || error == EFBIG || error == EIO)
      throw_invalid_input(std::generic_category().message(error));
    const std::string failure = guard_.take_failure();
    if (!failure.empty()) throw_invalid_input(failure);
    if (!succeeded) throw_invalid_input("GDAL failed, and gave no cause");
  }

  /// Reopens the file and counts its features, since some drivers leave no trace if their last
  /// write fails.
  void read_back() {
    data_.reset(GDALDataset::Open(plan_.path.c_str(), GDAL_OF_VECTOR));
    OGRLayer* const layer = data_ ? data_->GetLayer(0) : nullptr;
    std::uint64_t found = 0;
    while (layer != nullptr && OGRFeatureUniquePtr(layer->GetNextFeature())) ++found;
    data_.reset();
    check_whole(layer != nullptr && found == written_ && guard_.take_failure().empty() &&
                (!is_shapefile() || is_whole(plan_.path, "dbf", '\x1a')));
  }

  static void check_whole(bool is_all_there) {
    if (!is_all_there) throw_invalid_input("it was cut short; is the disk full?");
  }

  void add_layer() {
    const SharedSystem system = system_for(plan_);
    CPLStringList options;
    for (const std::string& option : plan_.options) options.AddString(option.c_str());
    const auto type = static_cast<OGRwkbGeometryType>(plan_.type);
    const std::string name = plan_.name.empty() ? layer_name_for(plan_.path) : plan_.name;
    if (plan_.joins_file && data_->GetLayerByName(name.c_str()) != nullptr) {
      throw Error(ErrorCode::already_exists,
                  fmt::format("it has a layer '{}' already; name another with `layer`", name));
    }
    layer_ = data_->CreateLayer(name.c_str(), system.get(), plan_.has_z ? OGR_GT_SetZ(type) : type,
                                options.List());
    check(layer_ != nullptr);
  }

  bool is_shapefile() const { return plan_.driver == "ESRI Shapefile"; }

  bool takes_long_integers() const {
    const char* const types = data_->GetDriver()->GetMetadataItem(GDAL_DMD_CREATIONFIELDDATATYPES);
    return CPLStringList(CSLTokenizeString(types)).FindString("Integer64") >= 0;
  }

  void add_field(const Column& column) {
    const auto [type, subtype] = field_type_of(column.type);
    OGRFieldDefn field(column.name.c_str(), type);
    field.SetSubType(subtype);
    if (type == OFTInteger64 && !takes_long_integers())
      field.SetType(column.width <= Column::digits_of_a_short_integer ? OFTInteger : OFTString);
    if (type == OFTString && plan_.max_width > 0)
      field.SetWidth(static_cast<int>(std::clamp<std::size_t>(column.width, 1, plan_.max_width)));
    if (type == OFTReal && is_shapefile()) {
      // The default width has room for only eight digits before the point.
      field.SetWidth(36);
      field.SetPrecision(15);
    }
    check(layer_->CreateField(&field) == OGRERR_NONE);
  }

  void set(OGRFeature& feature, std::size_t column, const std::string& text) {
    const int field = first_field_ + static_cast<int>(column);
    switch (plan_.columns[column].type) {
      case Column::Type::boolean:
        return feature.SetField(field, text == "true" ? 1 : 0);
      case Column::Type::integer:
        return feature.SetField(field, CPLAtoGIntBig(text.c_str()));
      case Column::Type::real:
        return feature.SetField(field, CPLStrtod(text.c_str(), nullptr));
      default:
        has_cut_text_ = has_cut_text_ || text.find('\0') != std::string::npos;
        return feature.SetField(field, text.c_str());
    }
  }

  Guard guard_;
  NewLayer plan_;
  GDALDatasetUniquePtr data_;
  OGRLayer* layer_ = nullptr;
  int first_field_ = 0;  // Some drivers start with fields of their own.
  std::uint64_t written_ = 0;
  bool in_transaction_ = false;
  bool has_cut_text_ = false;
  std::vector<std::string> warnings_;
};

}  // namespace

std::unique_ptr<LayerWriter> create_layer(const NewLayer& layer) {
  return std::make_unique<OgrWriter>(layer);
}

}  // namespace varve::datasets::gdal
