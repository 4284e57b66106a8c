#include "datasets/geojson/feature_parser.h"

#include <fmt/core.h>

#include <algorithm>

#include "datasets/geojson/geojson_object.h"
#include "datasets/pipeline/batch_builder.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "datasets/text/json_view.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// Guesses whether text that is not valid JSON contains more than one feature.
bool has_several_features(std::string_view text) {
  return text.find(R"("Feature")") != text.rfind(R"("Feature")");
}

class FeatureParser {
 public:
  FeatureParser(const FeatureTexts& texts, const ReadOptions& options)
      : texts_(texts), options_(options), builder_(texts.file, options) {}

  FeatureBatch parse() {
    for (const FeatureTexts::Piece& piece : texts_.pieces) {
      const std::string_view text = std::string_view(texts_.bytes).substr(piece.offset, piece.size);
      is_collection_ = false;
      try {
        take(piece, text, texts_.bytes.size() - piece.offset);
      } catch (const Error& error) {
        if (!take_with_nulls(piece, text)) refuse(piece.place, text, error);
      }
    }
    return builder_.finish();
  }

 private:
  void take(const FeatureTexts::Piece& piece, std::string_view text, std::size_t readable) {
    if (texts_.are_lines && spatial::find_json_fault(text)) throw_invalid_input("it is not JSON");
    take(piece, reader_.read(text, readable));
  }

  /// Tries again with null in place of NaN and infinity, which an x or a y still cannot be.
  bool take_with_nulls(const FeatureTexts::Piece& piece, std::string_view text) {
    std::optional<std::string> mended = with_nulls_for_non_finite(text);
    if (!mended) return false;
    const std::size_t size = mended->size();
    mended->append(GeoJsonReader::padding, ' ');
    try {
      take(piece, std::string_view(*mended).substr(0, size), mended->size());
    } catch (const Error&) {
      return false;
    }
    if (!is_collection_) builder_.warn(std::string(non_finite_warning));
    return true;
  }

  /// Skips an invalid piece or throws. A syntax error can surface as any other error, so it is
  /// checked first.
  void refuse(Place place, std::string_view text, const Error& error) {
    const std::optional<spatial::JsonFault> fault = spatial::find_json_fault(text);
    if (fault) {
      place.line +=
          static_cast<std::uint64_t>(std::ranges::count(text.substr(0, fault->offset), '\n'));
    }
    const std::string cause = fault ? fault->cause : error.what();
    // Skipping a collection would lose any number of features, and count them as one.
    if (place.feature == 0) throw_invalid_input(place.in(texts_.file), "the collection: " + cause);
    if (is_collection_ || (fault && has_several_features(text)))
      throw_invalid_input(place.in(texts_.file), cause);
    if (fault) return builder_.refuse(place, Error(ErrorCode::invalid_input, cause));
    builder_.refuse(place, error);
  }

  void take(const FeatureTexts::Piece& piece, GeoJsonObject& object) {
    is_collection_ = object.is_collection;
    if ((piece.place.feature == 0) != object.is_collection) {
      throw_invalid_input(
          object.is_collection
              ? R"(a FeatureCollection must be the outermost object, and have an array "features")"
              : R"(an object with "features" must have the type FeatureCollection)");
    }
    const std::string_view system = system_of(piece, object);
    if (object.is_collection) return;

    properties_.clear();
    append_minified(properties_, object.properties);
    builder_.add(piece.place, object.id, object.outline, properties_, system);
    if (object.lacks_geometry)
      builder_.warn(R"(the member "geometry" was missing, and was taken as null)");
    if (object.has_place && object.outline.parts.empty())
      builder_.warn(R"(JSON-FG's member "place" is not read, so there was no geometry)");
    if (object.has_measures) builder_.warn("values after the third of a position were dropped");
  }

  std::string_view system_of(const FeatureTexts::Piece& piece, const GeoJsonObject& object) const {
    if (object.systems.empty() || !options_.uses_declared_crs()) return piece.system;
    const std::string& system = object.systems.front();
    if (object.is_collection && system != (piece.system.empty() ? wgs84 : piece.system)) {
      throw ErrorWithRemedy(
          fmt::format("it names the system '{}' only after its features; name it with `crs`",
                      spatial::excerpt(system)));
    }
    for (const std::string& other : object.systems) {
      if (other == system) continue;
      throw ErrorWithRemedy(
          fmt::format("it names two systems, '{}' and '{}'; choose one with `crs`",
                      spatial::excerpt(system), spatial::excerpt(other)));
    }
    return system;
  }

  const FeatureTexts& texts_;
  const ReadOptions& options_;
  GeoJsonReader reader_;
  BatchBuilder builder_;
  std::string properties_;
  bool is_collection_ = false;  // Whether the current piece parsed as a collection.
};

}  // namespace

FeatureBatch parse_features(FeatureTexts texts, const ReadOptions& options) {
  texts.bytes.append(GeoJsonReader::padding, ' ');
  return FeatureParser(texts, options).parse();
}

}  // namespace varve::datasets
