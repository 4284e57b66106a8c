#include "datasets/csv/csv_source.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "datasets/csv/row_parser.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "datasets/text/property_names.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

[[noreturn]] void reject_headless(const InputFile& file, const ReadOptions& options) {
  const std::string text = TextInput(file.head(), options.encoding).read();
  const std::string start = spatial::excerpt(text.substr(0, text.find_first_of("\r\n", 1)));
  const IngestOptions::Csv& csv = options.csv;
  if (csv.wkt_column.empty() && csv.x_column.empty()) {
    throw_invalid_input(
        file.name(),
        fmt::format("it starts with '{}', and if it is CSV, no header names longitude and "
                    "latitude, x and y, or WKT; name the columns with `x_column` and "
                    "`y_column`, or `wkt_column`, by their numbers if there is no header",
                    start));
  }
  throw_invalid_input(
      file.name(),
      fmt::format("it starts with '{}', and no header has {}; if cells are not divided by a "
                  "comma, a semicolon, a tab or a bar, use `separator`",
                  start,
                  csv.x_column.empty()
                      ? fmt::format("the column '{}'", csv.wkt_column)
                      : fmt::format("the columns '{}' and '{}'", csv.x_column, csv.y_column)));
}

RowReader rows_below(const Header& header, InputFile file, const ReadOptions& options) {
  RowReader reader(TextInput(std::move(file), options.encoding), header.separator, header.line);
  Rows names;
  if (!header.is_absent) reader.read_row(names);
  const GeometryColumns& geometry = header.geometry;
  reader.expect_rows(header.names.size(), geometry.is_one_column()
                                              ? std::vector<std::size_t>()
                                              : std::vector{geometry.x, geometry.y});
  return reader;
}

/// The column that `id_property` names, or else the table's own.
std::optional<std::size_t> column_of_ids(const Table& table, const ReadOptions& options) {
  if (options.id_property.empty()) return table.id_column;
  const std::vector<std::string>& names = table.header.names;
  const auto found = std::ranges::find(names, options.id_property);
  if (found != names.end()) return found - names.begin();
  throw_invalid_input(Place{table.header.line}.in(table.file),
                      fmt::format("there is no column '{}' for `id_property`; choose from: {}",
                                  options.id_property, fmt::join(names, ", ")));
}

/// Finds the types of the columns, and which of two pairs of coordinates is the fuller.
void survey(Table& table, InputFile& file, const ReadOptions& options) {
  Header& header = table.header;
  const SurveyRules rules{options.is_geographic && (options.crs.empty() || options.crs == wgs84),
                          table.is_export, column_of_ids(table, options)};
  const auto read_types = [&] {
    RowReader reader = rows_below(header, file.again(), options);
    table.columns = survey_columns(reader, header, rules);
  };
  read_types();
  if (!header.second_geometry) return;
  if (table.columns.is_second_choice_fuller) {
    std::swap(header.geometry, *header.second_geometry);
    read_types();
  }
  table.columns.warnings.push_back(
      two_pairs_warning(header.geometry, *header.second_geometry, header.names));
}

class CsvSource final : public FeatureSource {
 public:
  CsvSource(Table table, InputFile file, const ReadOptions& options)
      : table_(std::move(table)),
        reader_(rows_below(table_.header, std::move(file), options)),
        options_(options) {}

  Task next() override {
    Rows rows = reader_.read_rows();
    if (rows.rows.empty()) return nullptr;
    return [this, rows = std::move(rows)] { return parse_rows(rows, table_, options_); };
  }

  std::uint64_t bytes_read() const override { return reader_.input().file().bytes_read(); }

  bool is_table() const override { return true; }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> warnings = reader_.input().warnings();
    std::ranges::copy(table_.columns.warnings, std::back_inserter(warnings));
    if (const auto warning = pair_order_warning(table_.header.geometry, table_.header.names))
      warnings.push_back(*warning);
    if (const std::uint64_t line = reader_.stray_quote_line(); line > 0) {
      warnings.push_back(fmt::format(
          "a quote that its row does not close was taken as text, first on line {}", line));
    }
    if (table_.header.may_be_a_feature) {
      warnings.push_back(
          fmt::format("line {} was taken as the header, since its cells equal the given column "
                      "numbers; if it is a feature, put a header above it",
                      table_.header.line));
    }
    if (table_.header.titles > 0) {
      warnings.push_back(fmt::format("line {} was taken as the {}, and what is above it ignored",
                                     table_.header.line,
                                     table_.header.is_absent ? "first row" : "header"));
    }
    return warnings;
  }

 private:
  Table table_;
  RowReader reader_;
  const ReadOptions& options_;
};

}  // namespace

bool has_csv_header(const InputFile& file, const ReadOptions& options) {
  return find_header(file, options).has_value();
}

std::unique_ptr<FeatureSource> open_csv(InputFile file, const ReadOptions& options) {
  std::optional<Header> header = find_header(file, options);
  if (!header) reject_headless(file, options);
  const bool is_export = header->names.front() == "id" && header->names.back() == "WKT";
  header->names = distinct_names(std::move(header->names));
  Table table{file.name(), std::move(*header), {}, {}, is_export};
  table.id_column = find_id_column(table.header.names, table.header.geometry, options);
  survey(table, file, options);
  return std::make_unique<CsvSource>(std::move(table), std::move(file), options);
}

}  // namespace varve::datasets
