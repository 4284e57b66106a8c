#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/csv/header.h"
#include "datasets/csv/row_reader.h"

namespace varve::datasets {

enum class ColumnType : std::uint8_t { text, number, boolean };

/// The types of a CSV file's columns. Inferring them takes every row: a single `01067` in the last
/// row turns a column of postal codes into text.
struct ColumnTypes {
  std::vector<ColumnType> types;
  bool has_decimal_commas = false;

  /// Whether a quoted cell is text even if it looks like a number. False for a file that quotes
  /// every cell, unless varve exported it.
  bool quotes_mean_text = false;

  std::vector<std::string> warnings;
};

/// Infers the column types by reading every row below the header. `in_degrees` means that
/// coordinates are too small for a thousands separator, so a comma in one is a decimal comma.
ColumnTypes survey_columns(RowReader& reader, const Header& header, bool in_degrees,
                           bool is_export);

/// Replaces a decimal comma with a point.
std::string with_decimal_point(std::string_view number);

}  // namespace varve::datasets
