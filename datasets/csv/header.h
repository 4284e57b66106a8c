#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "datasets/csv/geometry_columns.h"
#include "datasets/input/input_file.h"

namespace varve::datasets {

/// The row that names the columns of a table.
struct Header {
  char separator = ',';
  std::uint64_t line = 0;
  std::uint64_t titles = 0;  ///< How many rows with text stand above it.
  std::vector<std::string> names;
  GeometryColumns geometry;
  bool has_bare_names = false;  ///< Not all are in quotes.
};

/// The first row that names geometry columns, under any of the usual separators, in the head of the
/// file. Throws if it names them ambiguously.
std::optional<Header> find_header(const InputFile& file, const ReadOptions& options);

}  // namespace varve::datasets
