#include "datasets/csv/header.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "datasets/csv/row_reader.h"
#include "datasets/pipeline/feature_source.h"
#include "datasets/text/errors.h"
#include "spatial/geometry/outline.h"

namespace varve::datasets {
namespace {

/// How many rows are searched for the header, and for a value of each column.
constexpr std::size_t max_head_rows = 100;

struct Candidate {
  Header header;
  std::vector<GeometryColumns> choices;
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

/// Returns the first non-empty value of each column below the row `header`.
std::vector<std::string_view> samples_below(const Rows& rows, std::size_t header) {
  std::vector<std::string_view> samples(rows.rows[header].size);
  for (const Rows::Row& row : std::span(rows.rows).subspan(header + 1)) {
    for (std::size_t i = 0; i < std::min(row.size, samples.size()); ++i) {
      if (samples[i].empty()) samples[i] = rows.text_of(rows.cells_of(row)[i]);
    }
  }
  return samples;
}

std::optional<Candidate> find_candidate(const Rows& rows, char separator,
                                        const ReadOptions& options) {
  for (std::size_t i = 0; i < rows.rows.size(); ++i) {
    std::vector<std::string> names;
    for (const Rows::Cell& cell : rows.cells_of(rows.rows[i])) {
      std::string_view name = rows.text_of(cell);
      name.remove_prefix(std::min(name.find_first_not_of(' '), name.size()));
      names.emplace_back(name.substr(0, name.find_last_not_of(' ') + 1));
    }
    auto choices = find_geometry_columns(names, samples_below(rows, i), options);
    if (choices.empty()) continue;
    const bool has_bare_names =
        !std::ranges::all_of(rows.cells_of(rows.rows[i]), &Rows::Cell::is_quoted);
    return Candidate{
        {separator, rows.rows[i].line, i, std::move(names), choices[0], has_bare_names}, choices};
  }
  return std::nullopt;
}

/// Whether `a` is the likelier header. A row of several cells wins, because under the wrong
/// separator a whole line is one cell, which may still contain the right words.
bool is_likelier(const Header& a, const Header& b) {
  if ((a.names.size() > 1) != (b.names.size() > 1)) return a.names.size() > 1;
  return a.line != b.line ? a.line < b.line : a.names.size() > b.names.size();
}

std::string names_of(const Header& header, GeometryColumns columns) {
  if (columns.is_wkt()) return fmt::format("'{}'", header.names[columns.x]);
  return fmt::format("'{}' and '{}'", header.names[columns.x], header.names[columns.y]);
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
  if (best->choices.size() > 1) {
    throw_invalid_input(
        Place{best->header.line}.in(file.name()),
        fmt::format("the geometry may be in {}, or in {}; choose with `x_column` and "
                    "`y_column`, or `wkt_column`",
                    names_of(best->header, best->choices[0]),
                    names_of(best->header, best->choices[1])));
  }
  return std::move(best->header);
}

}  // namespace varve::datasets
