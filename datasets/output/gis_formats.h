#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "datasets/output/losses.h"
#include "datasets/output/table.h"

namespace varve::datasets::output {

/// A format that GDAL writes, and its restrictions. Lists are strings of space-separated words.
struct GisFormat {
  enum class Geometries : std::uint8_t {
    any,
    never_null,  ///< No null or empty geometries. All have a Z, or none has.
    one_kind,    ///< Only points, only lines or only polygons. All have a Z, or none has.
  };

  std::string_view name;  ///< Its extension.
  std::string_view driver;
  Geometries geometries = Geometries::any;
  bool needs_degrees = false;
  bool drops_z = false;
  std::size_t max_properties = TableRules::usual_max_properties;
  std::size_t max_width = 0;  ///< The widest text column; zero if columns need no width.
  std::string_view reserved_names = {};
  std::string_view layer_options = {};
  /// The suffixes of sidecar files that an older output may have left, and that would be wrong for
  /// the new one.
  std::string_view companions = {};
  Limits limits = {};
};

std::span<const GisFormat> gis_formats();

}  // namespace varve::datasets::output
