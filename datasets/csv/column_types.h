#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/csv/header.h"
#include "datasets/csv/row_reader.h"

namespace varve::datasets {

enum class ColumnType : std::uint8_t { text, number, boolean };

/// How the cells of a table are to be read. It takes all of its rows to tell, since one `01067` in
/// the last makes a column of postal codes text.
struct ColumnTypes {
  std::vector<ColumnType> types;
  bool has_decimal_commas = false;

  /// Whether quotes mark text. They do not in a file that has them around every cell, unless
  /// it is an export.
  bool quotes_mean_text = false;

  std::vector<std::string> warnings;
};

/// Reads the rows below the header to their end. Coordinates that are `in_degrees` are too small
/// to have a comma between their thousands.
ColumnTypes survey_columns(RowReader& reader, const Header& header, bool in_degrees,
                           bool is_export);

/// A number with a decimal comma, spelled with a point.
std::string with_decimal_point(std::string_view number);

}  // namespace varve::datasets
