#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

/// Where a table has its geometry: in two columns of coordinates, or as WKT in one.
struct GeometryColumns {
  std::size_t x = 0;
  std::size_t y = 0;

  bool is_wkt() const { return x == y; }
  bool has(std::size_t column) const { return column == x || column == y; }
};

/// Returns the geometry columns that the options name, or else the best guess from the column
/// names. Returns none if `names` is not a header, and several if the choice is ambiguous.
/// `samples` has one value from each column.
std::vector<GeometryColumns> find_geometry_columns(std::span<const std::string> names,
                                                   std::span<const std::string_view> samples,
                                                   const ReadOptions& options);

}  // namespace varve::datasets
