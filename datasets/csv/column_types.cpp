#include "datasets/csv/column_types.h"

#include <fmt/core.h>

#include <algorithm>

#include "datasets/table/number_cells.h"
#include "spatial/geometry/outline.h"
#include "spatial/text/json_text.h"

// docs/input.md has the types of columns. The rarer cases:
// - A number is spelled as in JSON, and is kept digit for digit.
// - `1,234` is 1234 beside decimal points, and so is `1.234` beside decimal commas. Whole numbers
//   grouped by ordinary spaces stay text, with a warning, since telephone numbers look the same.
// - A word for no value, such as `NA`, stays text in a column of text.

namespace varve::datasets {
namespace {

/// How many cells of a column are of some kind, and the first of them.
struct CellCount {
  std::uint64_t count = 0;
  std::string first;
  std::uint64_t line = 0;

  void see(std::string_view text, std::uint64_t its_line) {
    if (count++ > 0) return;
    first = text.substr(0, 100);
    line = its_line;
  }

  std::string example() const {
    return fmt::format("'{}' on line {}", spatial::excerpt(first), line);
  }
};

/// The cells of a column as numbers, under one decimal mark.
struct NumberCounts {
  char mark;
  std::uint64_t plain = 0;
  CellCount grouped = {};
  CellCount spaced = {};
  CellCount others = {};

  void see(std::string_view text, std::uint64_t line) {
    const NumberSpelling spelling = spelling_of_number(text, mark);
    if (spelling == NumberSpelling::plain) ++plain;
    if (spelling == NumberSpelling::grouped) grouped.see(text, line);
    if (spelling == NumberSpelling::spaced) spaced.see(text, line);
    if (spelling == NumberSpelling::none) others.see(text, line);
  }

  std::uint64_t numbers() const { return plain + grouped.count + spaced.count; }
  bool are_all_numbers() const { return numbers() > 0 && others.count == 0; }

  /// Whether a mostly numeric column became text, which merits a warning. Codes with leading zeros
  /// are expected to be text, and get none.
  bool is_surprising() const {
    return others.count > 0 && numbers() > others.count &&
           others.first.find_first_not_of("0123456789") != std::string::npos;
  }
};

/// The types that a column may still have, given the cells seen so far.
struct Evidence {
  NumberCounts with_points{'.'};
  NumberCounts with_commas{','};
  CellCount missing;
  CellCount whole_floats;
  bool booleans = true;
  bool has_fractions = false;
  bool has_needless_quotes = false;

  void see(std::string_view text, std::uint64_t line) {
    with_points.see(text, line);
    with_commas.see(text, line);
    booleans = booleans && (spatial::equal_in_any_case(text, "true") ||
                            spatial::equal_in_any_case(text, "false"));
  }

  void see_id(std::string_view text, std::uint64_t line) {
    if (whole_part_of_float(text)) return whole_floats.see(text, line);
    has_fractions = has_fractions || text.find_first_not_of("-0123456789") != std::string::npos;
  }
};

/// Whether a coordinate proves that the file uses decimal commas. `356,712` is ambiguous, but the
/// comma in `356,71` or `5356,712` cannot be a thousands separator.
bool shows_decimal_comma(std::string_view coordinate, bool may_have_thousands) {
  const std::size_t comma = coordinate.find(',');
  if (comma == std::string_view::npos ||
      !(coordinate_in(coordinate, true, ',') || coordinate_in(coordinate, false, ',')))
    return false;
  const std::size_t digits_before = comma - (coordinate.starts_with('-') ? 1 : 0);
  return !may_have_thousands || coordinate.size() - comma != 4 || digits_before > 3;
}

class TypeSurvey {
 public:
  TypeSurvey(const Header& header, const SurveyRules& rules)
      : header_(header), rules_(rules), columns_(header.names.size()) {
    table_.quotes_mean_text = rules.is_export && header.has_bare_names;
  }

  void see(const Rows& rows, const Rows::Row& row) {
    const std::span<const Rows::Cell> cells = rows.cells_of(row);
    for (std::size_t i = 0; i < std::min(cells.size(), columns_.size()); ++i) {
      if (cells[i].size > 0) see(i, rows.text_of(cells[i]), cells[i].is_quoted, row.line);
    }
  }

  ColumnTypes finish() {
    const auto needs_commas = [](const Evidence& column) {
      return column.with_commas.are_all_numbers() && !column.with_points.are_all_numbers();
    };
    // Without a sign in the coordinates, the other columns may show the mark. Between commas or
    // bars, though, `1,5` is as likely a list.
    if (!has_point_coordinates_ && (header_.separator == ';' || header_.separator == '\t') &&
        std::ranges::any_of(columns_, needs_commas))
      table_.decimal_mark = ',';
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      name_ = header_.names[i];
      table_.types.push_back(type_of(columns_[i]));
    }
    const Evidence& second = columns_[header_.second_geometry.value_or(header_.geometry).x];
    table_.is_second_choice_fuller =
        std::max(second.with_points.plain, second.with_commas.plain) > geometries_;
    return std::move(table_);
  }

 private:
  void see(std::size_t column, std::string_view text, bool is_quoted, std::uint64_t line) {
    if (!is_quoted) table_.quotes_mean_text = true;
    const bool is_missing = means_no_value(text);
    if (header_.geometry.has(column)) {
      geometries_ += column == header_.geometry.x && !is_missing ? 1U : 0U;
      if (header_.geometry.is_one_column()) return;
      has_point_coordinates_ = has_point_coordinates_ || text.find('.') != std::string_view::npos;
      if (shows_decimal_comma(text, !rules_.in_degrees && header_.separator != ';'))
        table_.decimal_mark = ',';
      return;
    }
    Evidence& evidence = columns_[column];
    evidence.has_needless_quotes |=
        is_quoted && text.find(header_.separator) == std::string_view::npos;
    if (is_missing && !rules_.is_export) return evidence.missing.see(text, line);
    evidence.see(text, line);
    if (column == rules_.column_of_ids && !rules_.is_export) evidence.see_id(text, line);
  }

  ColumnType type_of(const Evidence& column) {
    if (column.has_needless_quotes && table_.quotes_mean_text) return {};
    const bool has_commas = table_.decimal_mark == ',';
    const bool has_only_points =
        column.with_points.are_all_numbers() && !column.with_commas.are_all_numbers();
    const NumberCounts& counts =
        has_commas && !has_only_points ? column.with_commas : column.with_points;
    ColumnType type{ColumnType::Kind::text, counts.mark};
    if (column.booleans && counts.others.count > 0) {
      type.kind = ColumnType::Kind::boolean;
    } else if (takes_as_numbers(counts, column.with_commas)) {
      type.kind = ColumnType::Kind::number;
    }
    if (type.kind != ColumnType::Kind::text && column.missing.count > 0)
      warn(
          fmt::format("has cells such as {}, which were taken as empty", column.missing.example()));
    type.is_whole = column.whole_floats.count > 0 && !column.has_fractions;
    if (type.is_whole)
      warn(fmt::format("has ids such as {}, which were taken as integers",
                       column.whole_floats.example()));
    return type;
  }

  bool takes_as_numbers(const NumberCounts& counts, const NumberCounts& with_commas) {
    if (counts.are_all_numbers() && counts.plain == counts.numbers()) return true;
    if (counts.are_all_numbers() && rules_.is_export) return false;
    if (counts.are_all_numbers() && counts.grouped.count > 0) {
      std::string number;
      append_number(number, counts.grouped.first, counts.mark);
      warn(fmt::format("has separators of thousands: {} was read as {}", counts.grouped.example(),
                       number));
      return true;
    }
    if (counts.are_all_numbers()) {
      warn(fmt::format("is text throughout, because of the spaces in {}", counts.spaced.example()));
    } else if (counts.is_surprising() || (with_commas.are_all_numbers() && !rules_.is_export)) {
      warn(fmt::format("is text throughout, because of {}", counts.others.example()));
    }
    return false;
  }

  void warn(std::string_view what) {
    table_.warnings.push_back(fmt::format("the column '{}' {}", name_, what));
  }

  const Header& header_;
  const SurveyRules& rules_;
  std::vector<Evidence> columns_;
  std::uint64_t geometries_ = 0;
  bool has_point_coordinates_ = false;
  std::string_view name_;  // Of the column that is being decided.
  ColumnTypes table_;
};

}  // namespace

ColumnTypes survey_columns(RowReader& reader, const Header& header, const SurveyRules& rules) {
  TypeSurvey survey(header, rules);
  for (Rows rows = reader.read_rows(); !rows.rows.empty(); rows = reader.read_rows()) {
    for (const Rows::Row& row : rows.rows) survey.see(rows, row);
  }
  return survey.finish();
}

}  // namespace varve::datasets
