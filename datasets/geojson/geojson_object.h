#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/geometry.h"
#include "varve/id.h"

namespace varve::datasets {

/// A GeoJSON feature or collection. A bare geometry is returned as a feature.
struct GeoJsonObject {
  bool is_collection = false;
  std::optional<Id> id;
  Outline outline;
  bool lacks_geometry = false;  ///< The "geometry" member is absent, not just null.
  bool has_place = false;       ///< Has JSON-FG's "place" member, a geometry outside WGS 84.
  bool has_measures = false;
  std::string_view properties = "null";  ///< Not validated.
  std::vector<std::string> systems;  ///< One for each `crs` member (a form that predates RFC 7946).
};

/// Reads GeoJSON objects with simdjson's On-Demand parser, which leaves properties as text.
class GeoJsonReader {
 public:
  /// How many bytes after a text must be readable.
  static constexpr std::size_t padding = 64;

  GeoJsonReader();
  ~GeoJsonReader();

  /// Parses `text`. `readable` is the number of bytes that may be read from its start, padding
  /// included. The result is valid until the next call.
  GeoJsonObject& read(std::string_view text, std::size_t readable);

 private:
  struct Parser;

  std::unique_ptr<Parser> parser_;
  GeoJsonObject object_;
};

/// The system that the value of a `crs` member names; empty if it names none or is malformed.
std::string system_named_by(std::string_view crs);

}  // namespace varve::datasets
