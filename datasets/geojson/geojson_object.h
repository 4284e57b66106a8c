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

/// A GeoJSON feature or collection. A bare geometry is given as a feature with nothing else.
struct GeoJsonObject {
  bool is_collection = false;
  std::optional<Id> id;
  Outline outline;
  bool lacks_geometry = false;  ///< It has no such member, not even a null one.
  bool has_place = false;       ///< Where JSON-FG has a geometry that is not in WGS 84.
  bool has_measures = false;
  std::string_view properties = "null";  ///< Unchecked.
  std::vector<std::string> systems;  ///< One for each `crs` member, of the time before RFC 7946.
};

/// Reads GeoJSON objects with simdjson's On-Demand parser, which leaves properties as text.
class GeoJsonReader {
 public:
  /// How many bytes after a text must be readable.
  static constexpr std::size_t padding = 64;

  GeoJsonReader();
  ~GeoJsonReader();

  /// `readable` counts from the start of `text`. The result is valid until the next call.
  GeoJsonObject& read(std::string_view text, std::size_t readable);

 private:
  struct Parser;

  std::unique_ptr<Parser> parser_;
  GeoJsonObject object_;
};

/// The system that the value of a `crs` member names; empty if it names none or is malformed.
std::string system_named_by(std::string_view crs);

}  // namespace varve::datasets
