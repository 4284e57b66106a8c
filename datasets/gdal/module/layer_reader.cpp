#include "datasets/gdal/module/layer_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <utility>

#include "datasets/gdal/module/field_values.h"
#include "datasets/gdal/module/guard.h"
#include "datasets/gdal/module/layer_choice.h"
#include "datasets/gdal/module/outlines.h"
#include "datasets/gdal/module/projection.h"
#include "datasets/gdal/module/shapefile_parts.h"
#include "datasets/text/errors.h"

namespace varve::datasets::gdal {
namespace {

/// Returns null if no reprojection is needed, so that coordinates stay bit for bit the same.
std::unique_ptr<Projection> projection_if_needed(const OGRSpatialReference& system) {
  if (!needs_projection(system)) return nullptr;
  try {
    return projection_from(system);
  } catch (const Error& error) {
    throw_invalid_input(
        fmt::format("{}; name another system with `crs`, or keep the file's units in a store "
                    "made with `planar`",
                    error.what()));
  }
}

std::size_t bytes_of(const Record& record) {
  std::size_t bytes = sizeof record + record.outline.points.size() * sizeof(Point);
  for (const Value& value : record.values) bytes += sizeof value + value.text.size();
  return bytes;
}

/// Other drivers convert their text themselves.
TextDecoder decoder_for(const DataSet& set, OGRLayer& layer, const LayerRequest& request) {
  if (!set.is_of("ESRI Shapefile")) return TextDecoder();
  if (!request.encoding.empty()) return TextDecoder(request.encoding);
  for (const char* const source : {"ENCODING_FROM_CPG", "ENCODING_FROM_LDID"}) {
    if (const char* const encoding = layer.GetMetadataItem(source, "SHAPEFILE"))
      return TextDecoder(encoding);
  }
  return TextDecoder();
}

bool has_gml_schema(const DataSet& set) {
  return std::ranges::any_of(std::array{".xsd", ".gfs"}, [&](const char* extension) {
    VSIStatBufL unused;
    return VSIStatL(std::filesystem::path(set.data->GetDescription())
                        .replace_extension(extension)
                        .c_str(),
                    &unused) == 0;
  });
}

LayerTraits traits_of(const DataSet& set, OGRLayer& layer) {
  return {layer.GetLayerDefn()->GetGeomFieldCount() > 0, set.is_of("GML") && !has_gml_schema(set),
          set.is_of("ESRI Shapefile") && wkbFlatten(layer.GetGeomType()) == wkbPolygon};
}

class OgrLayerReader final : public LayerReader {
 public:
  OgrLayerReader(DataSet set, OGRLayer& layer, const LayerRequest& request)
      : set_(std::move(set)),
        layer_(layer),
        in_degrees_(request.in_degrees),
        traits_(traits_of(set_, layer)),
        decoder_(decoder_for(set_, layer, request)),
        size_(static_cast<std::uint64_t>(std::max<GIntBig>(layer.GetFeatureCount(FALSE), 0))) {
    const OGRFeatureDefn& definition = *layer.GetLayerDefn();
    constexpr std::size_t shapefile_name_width = 10;
    std::set<std::string> warnings;
    for (int i = 0; i < definition.GetFieldCount(); ++i)
      names_.push_back(decoder_.decode(definition.GetFieldDefn(i)->GetNameRef(),
                                       shapefile_name_width, warnings));
    for (const std::string& warning : warnings)
      set_.warnings.push_back(warning + ", in the name of a field");
    keeps_row_numbers_ = !request.id_field.empty() && request.id_field == layer.GetFIDColumn() &&
                         std::ranges::count(names_, request.id_field) == 0;
    if (keeps_row_numbers_) names_.push_back(request.id_field);

    if (definition.GetGeomFieldCount() > 1)
      set_.warnings.emplace_back("of the layer's geometry columns, only the first was read");
    layer.ResetReading();
  }

  OgrLayerReader(const OgrLayerReader&) = delete;
  OgrLayerReader& operator=(const OgrLayerReader&) = delete;

  ~OgrLayerReader() override {
    const Guard guard;
    set_.data.reset();
  }

  std::vector<std::string> field_names() const override { return names_; }
  LayerTraits traits() const override { return traits_; }
  std::uint64_t size() const override { return size_; }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = set_.warnings;
    if (count_ == 0) warnings.emplace_back("the layer has no features");
    return warnings;
  }

  std::vector<Record> read(std::size_t bytes) override {
    Guard guard;
    std::vector<Record> records;
    for (std::size_t total = 0; total < bytes && !has_ended_;) {
      const OGRFeatureUniquePtr feature(layer_.GetNextFeature());
      std::string failure = guard.take_failure();
      if (!feature && failure.empty() && count_ < size_ && set_.is_of("FlatGeobuf"))
        failure = fmt::format("its header counts {}", size_);
      if (!feature && !failure.empty())
        throw_invalid_input(
            fmt::format("it is cut short or damaged after feature {}; {}", count_, failure));
      has_ended_ = !feature;
      if (feature) {
        ++count_;
        records.push_back(failure.empty() ? record_of(*feature) : Record{.fault = failure});
        total += bytes_of(records.back());
      }
      note(guard.take_warnings());
    }
    return records;
  }

 private:
  Record record_of(const OGRFeature& feature) {
    Record record;
    read_values(feature, record, decoder_);
    if (keeps_row_numbers_)
      record.values.push_back({Value::Kind::json, std::to_string(feature.GetFID())});
    const OGRGeometry* const geometry = feature.GetGeometryRef();
    if (geometry == nullptr) return record;
    if (geometry->IsMeasured() != 0) record.warnings.emplace_back("measures (M) were dropped");
    if (geometry->IsEmpty() != 0)
      record.warnings.emplace_back("the geometry was empty, or GDAL could not read it");
    if (in_degrees_) follow_system_of(*geometry);
    try {
      record.outline = outline_of(*geometry);
      record.projection = projection_;
    } catch (const Error& error) {
      record.fault = error.what();
    }
    return record;
  }

  /// Switches the projection to the geometry's coordinate system. In GML, each geometry may have
  /// its own.
  void follow_system_of(const OGRGeometry& geometry) {
    const OGRSpatialReference* system = geometry.getSpatialReference();
    if (system == nullptr) system = layer_.GetSpatialRef();
    if (system == nullptr) {
      system_.Clear();
      projection_.reset();
    } else if (system != layer_.GetSpatialRef() || !follows_layer_) {
      if (system_.IsEmpty() || system_.IsSame(system) == 0)
        projection_ = projection_if_needed(*system);
      system_ = *system;
    }
    follows_layer_ = system == layer_.GetSpatialRef();
  }

  /// Keeps a bounded number of distinct warnings, since a driver may warn about every feature.
  void note(std::vector<std::string> warnings) {
    constexpr std::size_t max_warnings = 10;
    for (std::string& warning : warnings) {
      if (set_.warnings.size() < max_warnings && std::ranges::count(set_.warnings, warning) == 0)
        set_.warnings.push_back(std::move(warning));
    }
  }

  DataSet set_;
  OGRLayer& layer_;
  bool in_degrees_;
  LayerTraits traits_;
  TextDecoder decoder_;
  std::uint64_t size_;
  std::vector<std::string> names_;
  bool keeps_row_numbers_ = false;
  std::uint64_t count_ = 0;
  bool has_ended_ = false;

  // The coordinate system of the last geometry, and its projection.
  OGRSpatialReference system_;
  std::shared_ptr<Projection> projection_;
  bool follows_layer_ = false;
};

}  // namespace

std::unique_ptr<LayerReader> open_layer(const LayerRequest& request) {
  Guard guard;
  std::vector<DataSet> sets = open_data_sets(request);
  if (sets.empty()) return nullptr;
  const LayerChoice choice = choose_layer(sets, request.layer);
  choice.layer->GetSpatialRef();  // Makes GDAL read the .prj file, which may be damaged.
  if (const std::string failure = guard.take_failure(); request.in_degrees && !failure.empty())
    throw_invalid_input(
        fmt::format("{}; if that is about its system, name one with `crs`", failure));
  if (choice.set->is_of("ESRI Shapefile")) check_shapefile_parts(*choice.set);
  return std::make_unique<OgrLayerReader>(std::move(*choice.set), *choice.layer, request);
}

}  // namespace varve::datasets::gdal
