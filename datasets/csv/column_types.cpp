#include "datasets/csv/column_types.h"

#include <fmt/core.h>

#include <algorithm>

#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

/// Counts the cells of a column that do and do not parse as numbers, under one decimal mark.
struct NumberCounts {
  std::uint64_t numbers = 0;
  std::uint64_t others = 0;
  std::string first_other;
  std::uint64_t its_line = 0;

  void see(bool is_number, std::string_view text, std::uint64_t line) {
    if (is_number) {
      ++numbers;
    } else if (others++ == 0) {
      first_other = spatial::excerpt(text);
      its_line = line;
    }
  }

  /// Whether a mostly numeric column became text, which merits a warning. Codes with leading zeros
  /// are expected to be text, and get none.
  bool is_surprising() const {
    return others > 0 && numbers > others &&
           first_other.find_first_not_of("0123456789") != std::string::npos;
  }
};

/// The types that a column may still have, given the cells seen so far.
struct Evidence {
  NumberCounts with_points;
  NumberCounts with_commas;
  bool booleans = true;
  bool has_needless_quotes = false;

  void see(std::string_view text, std::uint64_t line) {
    const bool may_be_number = text.front() == '-' || (text.front() >= '0' && text.front() <= '9');
    const bool is_number = may_be_number && spatial::is_json_number(text);
    with_points.see(is_number, text, line);
    // With decimal commas, the point in 1.234 may separate thousands, so such a cell is no number.
    with_commas.see(may_be_number && text.find('.') == std::string_view::npos &&
                        (is_number || spatial::is_json_number(with_decimal_point(text))),
                    text, line);
    booleans = booleans && (spatial::equal_in_any_case(text, "true") ||
                            spatial::equal_in_any_case(text, "false"));
  }
};

void add_column(ColumnTypes& table, const std::string& name, const Evidence& column) {
  const NumberCounts& counters = table.has_decimal_commas ? column.with_commas : column.with_points;
  ColumnType& type = table.types.emplace_back(ColumnType::text);
  if (column.has_needless_quotes && table.quotes_mean_text) return;
  if (column.booleans && counters.others > 0) type = ColumnType::boolean;
  if (counters.numbers > 0 && counters.others == 0) type = ColumnType::number;
  if (counters.is_surprising()) {
    table.warnings.push_back(
        fmt::format("the column '{}' is text throughout, because of '{}' on line {}", name,
                    counters.first_other, counters.its_line));
  }
}

/// Whether a coordinate proves that the file uses decimal commas. `356,712` is ambiguous, but the
/// comma in `356,71` or `5356,712` cannot be a thousands separator.
bool shows_decimal_comma(std::string_view coordinate, bool may_have_thousands) {
  const std::size_t comma = coordinate.find(',');
  if (comma == std::string_view::npos || !spatial::is_json_number(with_decimal_point(coordinate)))
    return false;
  const std::size_t digits_before = comma - (coordinate.starts_with('-') ? 1 : 0);
  return !may_have_thousands || coordinate.size() - comma != 4 || digits_before > 3;
}

}  // namespace

std::string with_decimal_point(std::string_view number) {
  std::string text(number);
  std::ranges::replace(text, ',', '.');
  return text;
}

ColumnTypes survey_columns(RowReader& reader, const Header& header, bool in_degrees,
                           bool is_export) {
  const bool may_have_thousands = !in_degrees && header.separator != ';';
  ColumnTypes table;
  table.quotes_mean_text = is_export && header.has_bare_names;
  std::vector<Evidence> columns(header.names.size());
  const auto see = [&](std::size_t column, std::string_view text, bool is_quoted,
                       std::uint64_t line) {
    if (text.empty()) return;
    if (!is_quoted) table.quotes_mean_text = true;
    if (header.geometry.has(column)) {
      table.has_decimal_commas |= shows_decimal_comma(text, may_have_thousands);
      return;
    }
    columns[column].see(text, line);
    columns[column].has_needless_quotes |=
        is_quoted && text.find(header.separator) == std::string_view::npos;
  };
  for (Rows rows = reader.read_rows(); !rows.rows.empty(); rows = reader.read_rows()) {
    for (const Rows::Row& row : rows.rows) {
      const std::span<const Rows::Cell> cells = rows.cells_of(row);
      for (std::size_t i = 0; i < std::min(cells.size(), columns.size()); ++i)
        see(i, rows.text_of(cells[i]), cells[i].is_quoted, row.line);
    }
  }
  for (std::size_t i = 0; i < columns.size(); ++i) add_column(table, header.names[i], columns[i]);
  return table;
}

}  // namespace varve::datasets
