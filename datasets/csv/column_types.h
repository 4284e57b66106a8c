#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "datasets/csv/header.h"
#include "datasets/csv/row_reader.h"

namespace varve::datasets {

struct ColumnType {
  enum class Kind : std::uint8_t { text, number, boolean };

  Kind kind = Kind::text;
  char decimal_mark = '.';
  bool is_whole = false;  ///< It holds ids, and those such as `17.0` are integers.
};

/// The types of a CSV file's columns. Inferring them takes every row: a single `01067` in the last
/// row turns a column of postal codes into text.
struct ColumnTypes {
  std::vector<ColumnType> types;
  char decimal_mark = '.';  ///< That of the coordinates.

  /// Whether a quoted cell is text even if it looks like a number. False for a file that quotes
  /// every cell, unless varve exported it.
  bool quotes_mean_text = false;

  /// Whether the header's second choice of geometry columns is filled in more rows than its first.
  bool is_second_choice_fuller = false;

  std::vector<std::string> warnings;
};

struct SurveyRules {
  /// Coordinates are too small for a thousands separator, so a comma in one is a decimal comma.
  bool in_degrees = false;

  /// The file is one of varve's, whose text means just what it says.
  bool is_export = false;

  std::optional<std::size_t> column_of_ids;
};

/// Infers the column types by reading every row below the header.
ColumnTypes survey_columns(RowReader& reader, const Header& header, const SurveyRules& rules);

}  // namespace varve::datasets
