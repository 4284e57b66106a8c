#include "datasets/geojson/feature_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "datasets/geojson/geojson_object.h"
#include "datasets/json_output.h"
#include "datasets/rejection.h"
#include "spatial/degrees.h"
#include "spatial/json_text.h"

namespace varve::datasets {
namespace {

/// Whether the name in a `crs` member means longitude and latitude on WGS 84, or on one of the two
/// datums (NAD83, ETRS89) that are within about a metre of it.
bool names_degrees(std::string_view name) {
  constexpr std::array codes = {"4326",  "4979",   "4269",  "4258", "84",
                                "CRS84", "CRS84h", "WGS84", "CRS83"};
  for (std::size_t at = 0; at < name.size();) {
    const std::string_view word = name.substr(at, name.find_first_of(":/#", at) - at);
    if (std::ranges::find(codes, word) != codes.end()) return true;
    at += word.size() + 1;
  }
  return name == "WGS 84";
}

class FeatureParser {
 public:
  FeatureParser(const FeatureTexts& texts, const ReadOptions& options)
      : texts_(texts), options_(options) {}

  Parcel parse() {
    for (const FeatureTexts::Piece& piece : texts_.pieces) {
      const std::string_view text = std::string_view(texts_.bytes).substr(piece.offset, piece.size);
      try {
        take(piece, reader_.read(text, texts_.bytes.size() - piece.offset));
      } catch (const Error& error) {
        fail(piece, text, error);
      }
    }
    return std::move(parcel_);
  }

 private:
  /// Bad syntax can show as any other fault, so it is looked for first.
  [[noreturn]] void fail(const FeatureTexts::Piece& piece, std::string_view text,
                         const Error& error) const {
    std::uint64_t line = piece.line;
    std::string cause = error.what();
    if (const auto fault = spatial::find_json_fault(text)) {
      line += static_cast<std::uint64_t>(std::ranges::count(text.substr(0, fault->offset), '\n'));
      cause = fault->cause;
    }
    const std::string what =
        piece.feature == 0 ? "the collection" : fmt::format("feature {}", piece.feature);
    throw Error(error.code() == ErrorCode::limit_exceeded ? error.code() : ErrorCode::invalid_input,
                fmt::format("{}:{}: {}: {}", texts_.file, line, what, cause));
  }

  void take(const FeatureTexts::Piece& piece, const GeoJsonObject& object) {
    for (const std::string& system : object.systems) {
      if (!options_.is_geographic || names_degrees(system)) continue;
      reject(
          fmt::format("its coordinates are in the system '{}', and not WGS 84; such data needs a "
                      "store made with --planar",
                      spatial::excerpt(system)));
    }
    if ((piece.feature == 0) != object.is_collection) {
      reject(
          object.is_collection
              ? R"(a FeatureCollection must be the outermost object, and have an array "features")"
              : R"(an object with "features" must have the type FeatureCollection)");
    }
    if (object.is_collection) return;

    const Geometry geometry(object.outline);
    if (const std::optional<Box> bounds =
            options_.is_geographic ? geometry.bounds() : std::nullopt) {
      if (const auto fault = spatial::why_not_degrees(*bounds)) reject("it has " + *fault);
    }
    if (object.lacks_geometry)
      ++parcel_.warnings[R"(the member "geometry" was missing, and was taken as null)"];
    if (object.has_measures)
      ++parcel_.warnings["values after the third of a position were dropped"];
    properties_.clear();
    append_minified(properties_, object.properties);
    parcel_.add(options_.new_ids ? std::nullopt : object.id, geometry, properties_);
  }

  const FeatureTexts& texts_;
  const ReadOptions& options_;
  GeoJsonReader reader_;
  std::string properties_;
  Parcel parcel_;
};

}  // namespace

Parcel parse_features(FeatureTexts texts, const ReadOptions& options) {
  texts.bytes.append(GeoJsonReader::padding, ' ');
  return FeatureParser(texts, options).parse();
}

}  // namespace varve::datasets
