#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "datasets/output/table.h"

namespace varve::datasets::output {

/// A format that GDAL writes, and what must be known of it beforehand. Lists are of words.
struct GisFormat {
  enum class Geometries : std::uint8_t {
    any,
    never_null,  ///< Nor empty. All have a Z, or none has.
    one_kind,    ///< Points, lines or polygons. All have a Z, or none has.
  };

  std::string_view name;  ///< Its extension.
  std::string_view driver;
  Geometries geometries = Geometries::any;
  bool needs_degrees = false;
  bool drops_z = false;
  std::size_t max_properties = TableRules::usual_max_properties;
  std::size_t max_width = 0;  ///< Of a text column, if that must have a width.
  std::string_view reserved_names = {};
  std::string_view layer_options = {};
  /// The endings of files that may lie beside an older one, and would be wrong for the new.
  std::string_view companions = {};
};

std::span<const GisFormat> gis_formats();

}  // namespace varve::datasets::output
