#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "datasets/input/input_file.h"
#include "datasets/table/geometry_columns.h"

namespace varve::datasets {

/// The row that names the columns of a table.
struct Header {
  char separator = ',';
  std::uint64_t line = 0;
  std::uint64_t titles = 0;  ///< The number of non-empty rows above the header.
  std::vector<std::string> names;
  GeometryColumns geometry;
  bool has_bare_names = false;  ///< At least one name is unquoted.
  std::optional<GeometryColumns> second_geometry = std::nullopt;  ///< See `GeometryChoices`.
  bool is_absent = false;         ///< The names are empty, and `line` has the first feature.
  bool may_be_a_feature = false;  ///< Its numbers were taken as names, but could be coordinates.
};

/// Searches the first block of the file for the first row that names geometry columns, trying each
/// usual separator. The options may give columns by their numbers, and then no header is needed.
/// Returns nothing if there is none. Throws if the geometry columns are ambiguous.
std::optional<Header> find_header(const InputFile& file, const ReadOptions& options);

}  // namespace varve::datasets
