#include "datasets/csv/row_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "datasets/pipeline/batch_builder.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/text/errors.h"
#include "datasets/text/escaping.h"
#include "datasets/text/json_output.h"
#include "spatial/geometry/wkt.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

using Cells = std::span<const Rows::Cell>;

/// Whether a cell is empty, or holds one of the null markers that R and databases write.
bool is_absent(std::string_view text) {
  constexpr std::array spellings = {"", "NA", "N/A", "NULL", "null", "\\N"};
  return std::ranges::find(spellings, text) != spellings.end();
}

std::optional<double> coordinate_in(std::string_view cell, bool has_decimal_commas) {
  constexpr std::string_view minus_sign = "\xe2\x88\x92";
  std::string text = has_decimal_commas ? with_decimal_point(cell) : std::string(cell);
  text.erase(text.find_last_not_of(' ') + 1).erase(0, text.find_first_not_of(' '));
  if (text.starts_with(minus_sign)) text.replace(0, minus_sign.size(), "-");
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

/// Removes the apostrophe that an export puts before text that a spreadsheet would run as a
/// formula.
std::string_view without_guard(std::string_view text) {
  if (!text.starts_with('\'') || text.starts_with("''")) return text;
  const std::string cell = csv_cell(text.substr(1));
  return cell.starts_with('\'') || cell.starts_with("\"'") ? text.substr(1) : text;
}

class RowParser {
 public:
  RowParser(const Rows& rows, const Table& table, const ReadOptions& options)
      : rows_(rows), table_(table), names_(table.header.names), builder_(table.file, options) {}

  FeatureBatch parse() {
    for (const Rows::Row& row : rows_.rows) {
      try {
        take({row.line}, rows_.cells_of(row));
      } catch (const Error& error) {
        builder_.refuse({row.line}, error);
      }
    }
    return builder_.finish();
  }

 private:
  void take(Place place, Cells cells) {
    check_width(cells);
    const GeometryColumns geometry = table_.header.geometry;
    const std::string_view x = rows_.text_of(cells[geometry.x]);
    const std::string_view y = rows_.text_of(cells[geometry.y]);
    outline_.parts.clear();
    outline_.points.clear();
    system_.clear();
    if (!is_absent(x) || !is_absent(y)) {
      if (geometry.is_wkt()) {
        read_wkt(x);
      } else {
        outline_.points.push_back({coordinate(geometry.x, x), coordinate(geometry.y, y)});
        outline_.parts.push_back({GeometryType::point, 1});
      }
    }
    write_properties(cells.first(std::min(cells.size(), names_.size())));
    builder_.add(place, id_in(cells), outline_, properties_, system_);
    if (cells.size() < names_.size())
      builder_.warn("cells were missing at the end of the row, and were taken as empty");
  }

  /// Some programs leave out empty cells at the end of a row, and some add them.
  void check_width(Cells cells) const {
    const GeometryColumns geometry = table_.header.geometry;
    const Cells surplus = cells.subspan(std::min(cells.size(), names_.size()));
    const bool is_long = std::ranges::any_of(surplus, [](const auto& one) { return one.size > 0; });
    if (!is_long && cells.size() > std::max(geometry.x, geometry.y)) return;
    throw_invalid_input(fmt::format(
        "the row has {} cell{} and the header has {}{}", cells.size(), cells.size() == 1 ? "" : "s",
        names_.size(), is_long ? "; a value with the separator in it needs quotes" : ""));
  }

  double coordinate(std::size_t column, std::string_view text) const {
    const std::optional<double> value = coordinate_in(text, table_.columns.has_decimal_commas);
    if (value) return *value;
    if (text.empty())
      throw_invalid_input(
          fmt::format("'{}' is empty, but the other coordinate is not", names_[column]));
    throw_invalid_input(fmt::format("'{}' is '{}', which is not a plain decimal number",
                                    names_[column], spatial::excerpt(text)));
  }

  void read_wkt(std::string_view text) {
    constexpr std::string_view postgis_prefix = "SRID=";
    if (const std::size_t end = text.starts_with(postgis_prefix) ? text.find(';') : 0;
        end > 0 && end != std::string_view::npos) {
      const std::string_view code = text.substr(0, end).substr(postgis_prefix.size());
      if (code != "0") system_ = canonical_system(code);
      text.remove_prefix(end + 1);
    }
    outline_ = spatial::read_wkt(
        text, [this](std::string_view warning) { builder_.warn(std::string(warning)); });
  }

  std::optional<Id> id_in(Cells cells) const {
    if (!table_.id_column || *table_.id_column >= cells.size()) return std::nullopt;
    const Rows::Cell& cell = cells[*table_.id_column];
    if (cell.size == 0) return std::nullopt;
    const Id id(value_of(cell));
    const std::optional<std::int64_t> number = id.as_integer();
    return number && !is_marked_as_text(cell) ? Id(*number) : id;
  }

  std::string_view value_of(const Rows::Cell& cell) const {
    return table_.is_export ? without_guard(rows_.text_of(cell)) : rows_.text_of(cell);
  }

  bool is_marked_as_text(const Rows::Cell& cell) const {
    return cell.is_quoted && table_.columns.quotes_mean_text;
  }

  void write_properties(Cells cells) {
    properties_ = '{';
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (table_.header.geometry.has(i) || table_.id_column == i) continue;
      const ColumnType type = table_.columns.types[i];
      const std::string_view text = value_of(cells[i]);
      if (text.empty() && (type != ColumnType::text || !is_marked_as_text(cells[i]))) continue;
      append_json_key(properties_, table_.is_export ? without_guard(names_[i]) : names_[i]);
      if (type == ColumnType::number) {
        properties_ += with_decimal_point(text);
      } else if (type == ColumnType::boolean) {
        properties_ += text.size() == 4 ? "true" : "false";
      } else if (!append_json_string(properties_, text)) {
        throw ErrorWithRemedy(
            fmt::format("'{}' is not UTF-8, as the text before it is; name the file's code "
                        "page with `encoding`",
                        spatial::excerpt(text)));
      }
    }
    properties_ += '}';
  }

  const Rows& rows_;
  const Table& table_;
  const std::vector<std::string>& names_;
  BatchBuilder builder_;
  Outline outline_;
  std::string system_;
  std::string properties_;
};

}  // namespace

FeatureBatch parse_rows(const Rows& rows, const Table& table, const ReadOptions& options) {
  return RowParser(rows, table, options).parse();
}

}  // namespace varve::datasets
