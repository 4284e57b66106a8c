#include <fmt/core.h>

#include <cctype>
#include <utility>

#include "datasets/geojson/feature_cutter.h"
#include "datasets/geojson/geojson_object.h"
#include "datasets/geometry/poly_file.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_members.h"
#include "spatial/text/json_text.h"
#include "varve/datasets.h"

namespace varve {
namespace {

using datasets::throw_invalid_input;

/// Gathers the geometries of GeoJSON objects into one.
class ShapeBuilder {
 public:
  explicit ShapeBuilder(const WarningHandler& on_warning) : on_warning_(on_warning) {}

  /// Adds a geometry, a feature or a collection. A collection may still contain its features, or
  /// may have had them removed by `FeatureCutter`.
  void add(std::string_view json) {
    if (const auto fault = spatial::find_json_fault(json))
      throw_invalid_input("GeoJSON: " + fault->cause);
    const std::string padded = std::string(json).append(datasets::GeoJsonReader::padding, ' ');
    const datasets::GeoJsonObject& object =
        reader_.read(std::string_view(padded).substr(0, json.size()), padded.size());
    for (const std::string& system : object.systems) {
      if (system != datasets::wgs84) other_system_ = system;
    }
    if (object.is_collection) return add_features_of(json);
    if (object.outline.parts.empty()) return;
    last_ = Geometry(object.outline);
    ++all_.parts.front().size;
    all_.parts.insert(all_.parts.end(), object.outline.parts.begin(), object.outline.parts.end());
    all_.points.insert(all_.points.end(), object.outline.points.begin(),
                       object.outline.points.end());
  }

  Geometry finish() const {
    const std::uint32_t count = all_.parts.front().size;
    if (count == 0) throw_invalid_input("it holds no geometry");
    if (on_warning_ && !other_system_.empty()) {
      on_warning_(fmt::format("it names the system '{}', and is not reprojected",
                              spatial::excerpt(other_system_)));
    }
    return count == 1 ? last_ : Geometry(all_);
  }

 private:
  void add_features_of(std::string_view collection) {
    if (std::exchange(is_in_collection_, true))
      throw_invalid_input("a FeatureCollection lies inside another");
    datasets::JsonMembers members;
    datasets::JsonMembers features;
    for (const datasets::JsonMember& member : members.of(collection)) {
      if (member.key != "features" || member.kind != datasets::JsonMember::Kind::container)
        continue;
      for (const datasets::JsonMember& feature : features.of(member.text)) add(feature.text);
    }
    is_in_collection_ = false;
  }

  const WarningHandler& on_warning_;
  datasets::GeoJsonReader reader_;
  Outline all_{{{GeometryType::geometry_collection, 0}}, {}};
  Geometry last_;
  std::string other_system_;
  bool is_in_collection_ = false;
};

/// Runs `step`, and rethrows any `Error` as invalid input at `place`.
template <class Step>
auto at_place(const std::string& place, const Step& step) {
  try {
    return step();
  } catch (const Error& error) {
    throw_invalid_input(place, error.what());
  }
}

}  // namespace

Geometry parse_shape(std::string_view text, const WarningHandler& on_warning) try {
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  if (start == std::string_view::npos) throw_invalid_input("it holds no geometry");
  if (datasets::is_poly_text(text)) return datasets::parse_poly(text);
  if (text[start] != '{') return Geometry::from_wkt(text, on_warning);
  ShapeBuilder shape(on_warning);
  shape.add(text.substr(start));
  return shape.finish();
} catch (const Error& error) {
  throw Error(ErrorCode::invalid_argument, error.what());
}

Geometry read_shape(const std::filesystem::path& file, const WarningHandler& on_warning) {
  datasets::InputFile bytes(file);
  const std::string name = bytes.name();
  const std::optional<char> first = datasets::first_character(bytes.start());
  const bool may_be_poly = file.extension() == ".poly" || datasets::is_poly_text(bytes.start());
  datasets::TextInput input(std::move(bytes));
  if (first != '{' && first != '[' && first != '\x1e') {
    // Check the first character, so that a large file of another format is refused without reading
    // it all.
    const bool may_be_wkt = first && std::isalpha(static_cast<unsigned char>(*first)) != 0;
    if (!may_be_wkt && !may_be_poly) throw_invalid_input(name, "it holds neither WKT nor GeoJSON");
    std::string text;
    for (std::string block = input.read(); !block.empty(); block = input.read()) text += block;
    return at_place(name, [&] { return parse_shape(text, on_warning); });
  }

  ShapeBuilder shape(on_warning);
  datasets::FeatureCutter cutter(std::move(input), {});
  for (auto texts = cutter.next(); !texts.pieces.empty(); texts = cutter.next()) {
    for (const datasets::FeatureTexts::Piece& piece : texts.pieces) {
      const std::string_view json = std::string_view(texts.bytes).substr(piece.offset, piece.size);
      at_place(piece.place.in(name), [&] { shape.add(json); });
    }
  }
  return at_place(name, [&] { return shape.finish(); });
}

}  // namespace varve
