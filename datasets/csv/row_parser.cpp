#include "datasets/csv/row_parser.h"

#include <fmt/core.h>

#include <algorithm>

#include "datasets/pipeline/batch_builder.h"
#include "datasets/table/number_cells.h"
#include "datasets/text/errors.h"
#include "datasets/text/escaping.h"
#include "datasets/text/json_output.h"
#include "spatial/text/json_text.h"

// How irregular rows are read:
// - `""` is empty text if quotes mean text in this file. Any other empty cell gives no property.
// - A row that ends early has empty last cells and gets a warning, but is invalid if it ends before
//   the geometry. A row with text beyond the header's last column is invalid.
// - A row with only one of its two coordinates is invalid.

namespace varve::datasets {
namespace {

using Cells = std::span<const Rows::Cell>;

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
      : rows_(rows),
        table_(table),
        names_(table.header.names),
        builder_(table.file, options),
        geometry_(table.header.geometry, names_, table.columns.decimal_mark) {}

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
    const auto cell_at = [&](std::size_t column) {
      return column < cells.size() ? rows_.text_of(cells[column]) : std::string_view();
    };
    geometry_.read(cell_at, builder_);
    write_properties(cells.first(std::min(cells.size(), names_.size())));
    builder_.add(place, id_in(cells), geometry_.outline(), properties_, geometry_.system());
    if (cells.size() < names_.size())
      builder_.warn("cells were missing at the end of the row, and were taken as empty");
  }

  /// Some programs leave out empty cells at the end of a row, and some add them.
  void check_width(Cells cells) const {
    const GeometryColumns& geometry = table_.header.geometry;
    const Cells surplus = cells.subspan(std::min(cells.size(), names_.size()));
    const bool is_long = std::ranges::any_of(surplus, [](const auto& one) { return one.size > 0; });
    if (!is_long && cells.size() > std::max(geometry.x, geometry.y)) return;
    throw_invalid_input(fmt::format(
        "the row has {} cell{} and the header has {}{}", cells.size(), cells.size() == 1 ? "" : "s",
        names_.size(), is_long ? "; a value with the separator in it needs quotes" : ""));
  }

  std::optional<Id> id_in(Cells cells) const {
    if (!table_.id_column || *table_.id_column >= cells.size()) return std::nullopt;
    const Rows::Cell& cell = cells[*table_.id_column];
    const std::string_view text = value_of(cell, table_.columns.types[*table_.id_column]);
    if (text.empty()) return std::nullopt;
    const Id id(text);
    const std::optional<std::int64_t> number = id.as_integer();
    return number && !is_marked_as_text(cell) ? Id(*number) : id;
  }

  /// Empty if the cell has no value.
  std::string_view value_of(const Rows::Cell& cell, const ColumnType& type) const {
    const std::string_view text = rows_.text_of(cell);
    if (type.kind != ColumnType::Kind::text && means_no_value(text)) return {};
    if (type.is_whole) return whole_part_of_float(text).value_or(text);
    return table_.is_export ? without_guard(text) : text;
  }

  bool is_marked_as_text(const Rows::Cell& cell) const {
    return cell.is_quoted && table_.columns.quotes_mean_text;
  }

  void write_properties(Cells cells) {
    properties_ = '{';
    for (std::size_t i = 0; i < cells.size(); ++i) {
      using enum ColumnType::Kind;
      const bool is_geometry = table_.header.geometry.has(i);
      if ((is_geometry && geometry_.other_text().empty()) || table_.id_column == i) continue;
      const ColumnType& type = table_.columns.types[i];
      const std::string_view value =
          is_geometry ? geometry_.other_text() : value_of(cells[i], type);
      if (value.empty() && (type.kind != text || !is_marked_as_text(cells[i]))) continue;
      append_json_key(properties_, table_.is_export ? without_guard(names_[i]) : names_[i]);
      if (type.kind == number) {
        append_number(properties_, value, type.decimal_mark);
      } else if (type.kind == boolean) {
        properties_ += value.size() == 4 ? "true" : "false";
      } else if (!append_json_string(properties_, value)) {
        throw ErrorWithRemedy(
            fmt::format("'{}' is not UTF-8, as the text before it is; name the file's code "
                        "page with `encoding`",
                        spatial::excerpt(value)));
      }
    }
    properties_ += '}';
  }

  const Rows& rows_;
  const Table& table_;
  const std::vector<std::string>& names_;
  BatchBuilder builder_;
  GeometryCells geometry_;
  std::string properties_;
};

}  // namespace

FeatureBatch parse_rows(const Rows& rows, const Table& table, const ReadOptions& options) {
  return RowParser(rows, table, options).parse();
}

}  // namespace varve::datasets
