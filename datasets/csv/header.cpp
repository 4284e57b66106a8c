#include "datasets/csv/header.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "datasets/csv/row_reader.h"
#include "datasets/pipeline/feature_source.h"
#include "datasets/table/number_cells.h"
#include "datasets/text/errors.h"
#include "datasets/text/trimming.h"
#include "spatial/geometry/outline.h"

namespace varve::datasets {
namespace {

/// How many rows are searched for the header, and for a value of each column.
constexpr std::size_t max_head_rows = 100;

struct Candidate {
  Header header;
  GeometryChoices choices;
};

/// Returns the separator that a first line such as `sep=;` declares, which is Excel's convention.
std::optional<char> declared_separator(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  if (text.size() < 6 || !spatial::equal_in_any_case(text.substr(0, 4), "sep="))
    return std::nullopt;
  return text[4];
}

Rows head_rows(TextInput head, char separator, std::uint64_t first_line) {
  Rows rows;
  try {
    RowReader reader(std::move(head), separator, first_line);
    while (rows.rows.size() < max_head_rows && reader.read_row(rows)) {
    }
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the head ends anywhere.
  }
  return rows;
}

/// Returns the first value of each column below the row `header`.
std::vector<std::string_view> samples_below(const Rows& rows, std::size_t header) {
  std::vector<std::string_view> samples(rows.rows[header].size);
  for (const Rows::Row& row : std::span(rows.rows).subspan(header + 1)) {
    for (std::size_t i = 0; i < std::min(row.size, samples.size()); ++i) {
      const std::string_view text = rows.text_of(rows.cells_of(row)[i]);
      if (samples[i].empty() && !means_no_value(text)) samples[i] = text;
    }
  }
  return samples;
}

/// The row as a header, with no geometry columns yet.
Header header_at(const Rows& rows, std::size_t row, char separator) {
  const std::span<const Rows::Cell> cells = rows.cells_of(rows.rows[row]);
  Header header{separator, rows.rows[row].line,
                row,       {},
                {},        !std::ranges::all_of(cells, &Rows::Cell::is_quoted)};
  for (const Rows::Cell& cell : cells) header.names.emplace_back(trimmed(rows.text_of(cell)));
  return header;
}

/// The columns that the options give by their numbers, which count from 1.
std::optional<GeometryColumns> numbered_columns(const IngestOptions::Csv& csv) {
  const auto position_in = [&](const std::string& given) {
    const std::string_view text = csv.wkt_column.empty() ? given : csv.wkt_column;
    std::size_t number = 0;
    return std::from_chars(text.begin(), text.end(), number).ptr == text.end() ? number : 0;
  };
  const std::size_t x = position_in(csv.x_column);
  const std::size_t y = position_in(csv.y_column);
  return x > 0 && y > 0 ? std::optional(GeometryColumns{x - 1, y - 1}) : std::nullopt;
}

bool has_geometry_in(const Rows& rows, const Rows::Row& row, const GeometryColumns& columns) {
  if (row.size <= std::max(columns.x, columns.y)) return false;
  const std::string_view x = rows.text_of(rows.cells_of(row)[columns.x]);
  const std::string_view y = rows.text_of(rows.cells_of(row)[columns.y]);
  if (columns.is_one_column()) return form_of_cell(x) != CellForm::none;
  return coordinate_in(x, false, ',') && coordinate_in(y, true, ',');
}

/// The first row is a header unless it has a geometry there, or a gap in place of one.
std::optional<Candidate> find_by_numbers(const Rows& rows, char separator,
                                         GeometryColumns columns) {
  const auto first = std::ranges::find_if(
      rows.rows, [&](const Rows::Row& row) { return has_geometry_in(rows, row, columns); });
  const auto wide = std::ranges::find_if(
      rows.rows, [&](const Rows::Row& row) { return row.size > std::max(columns.x, columns.y); });
  if (first == rows.rows.end()) return std::nullopt;
  Header header = header_at(rows, static_cast<std::size_t>(wide - rows.rows.begin()), separator);
  const std::string& name = header.names[columns.x];
  header.is_absent = wide == first || name.empty() || means_no_value(name);
  if (header.is_absent)
    header.names.assign(std::ranges::max(rows.rows, {}, &Rows::Row::size).size, "");
  columns.is_pair = columns.is_one_column() &&
                    form_of_cell(rows.text_of(rows.cells_of(*first)[columns.x])) == CellForm::pair;
  return Candidate{std::move(header), {{columns}}};
}

std::optional<Candidate> find_candidate(const Rows& rows, char separator,
                                        const ReadOptions& options) {
  const std::optional<GeometryColumns> numbered = numbered_columns(options.csv);
  // Any row may have the cells `5` and `6`, so such names count only in the first.
  for (std::size_t i = 0; i < rows.rows.size() && (i == 0 || !numbered); ++i) {
    Header header = header_at(rows, i, separator);
    GeometryChoices choices = find_geometry_columns(header.names, samples_below(rows, i), options);
    if (choices.best.empty()) continue;
    // A column that is chosen by its values alone has them below any row.
    const GeometryColumns& columns = choices.best.front();
    if (columns.is_one_column() && has_geometry_in(rows, rows.rows[i], columns)) break;
    const bool is_title = columns.is_one_column() && i + 1 < rows.rows.size() &&
                          rows.rows[i + 1].size > std::max(header.names.size(), columns.x) &&
                          !has_geometry_in(rows, rows.rows[i + 1], columns);
    header.may_be_a_feature = numbered && has_geometry_in(rows, rows.rows[i], columns);
    if (!is_title) return Candidate{std::move(header), std::move(choices)};
  }
  return numbered ? find_by_numbers(rows, separator, *numbered) : std::nullopt;
}

/// Whether `a` is the likelier header. A row of several cells wins, because under the wrong
/// separator a whole line is one cell, which may still contain the right words.
bool is_likelier(const Header& a, const Header& b) {
  if ((a.names.size() > 1) != (b.names.size() > 1)) return a.names.size() > 1;
  return a.line != b.line ? a.line < b.line : a.names.size() > b.names.size();
}

}  // namespace

std::optional<Header> find_header(const InputFile& file, const ReadOptions& options) {
  const auto head = [&] { return TextInput(file.head(), options.encoding); };
  const std::optional<char> declared = declared_separator(head().read());
  std::string separators = ",;\t|";
  if (spatial::equal_in_any_case(options.format, "tsv")) separators = '\t';
  if (declared) separators = *declared;
  if (options.csv.separator) separators = *options.csv.separator;

  std::optional<Candidate> best;
  for (const char separator : separators) {
    std::optional<Candidate> candidate =
        find_candidate(head_rows(head(), separator, declared ? 2 : 1), separator, options);
    if (candidate && (!best || is_likelier(candidate->header, best->header)))
      best = std::move(candidate);
  }
  if (!best) return std::nullopt;
  try {
    best->header.geometry = best->choices.only(best->header.names);
  } catch (const Error& error) {
    throw_invalid_input(Place{best->header.line}.in(file.name()), error.what());
  }
  best->header.second_geometry = best->choices.second;
  return std::move(best->header);
}

}  // namespace varve::datasets
