#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "datasets/geojson/geojson_object.h"
#include "datasets/pipeline/batch_builder.h"

// What CSV files, JSON records and spreadsheets share. geometry_columns.h finds where a table has
// its geometry, this header reads it from a row, and number_cells.h reads numbers. record_parser.h
// makes features of rows that are JSON objects, and json_records.h reads a file of those.

namespace varve::datasets {

/// Where a table has its geometry: in two columns of coordinates, or whole in one.
struct GeometryColumns {
  std::size_t x = 0;
  std::size_t y = 0;

  /// Columns with the hemisphere of a coordinate, such as `S`. They stay properties.
  std::optional<std::size_t> x_side = std::nullopt;
  std::optional<std::size_t> y_side = std::nullopt;

  /// For one column that holds pairs of numbers.
  bool is_pair = false;
  bool is_latitude_first = true;

  bool is_one_column() const { return x == y; }
  bool has(std::size_t column) const { return column == x || column == y; }
};

/// How one cell holds a geometry, as far as a glance tells.
enum class CellForm : std::uint8_t { none, wkt, wkb, json, pair };

CellForm form_of_cell(std::string_view cell);

/// 1 for north or east and -1 for south or west, as a letter or a word; 0 for anything else.
int sign_of_hemisphere(std::string_view text, bool is_latitude);

/// The value of a coordinate, which may have a degree sign and a hemisphere before or after it.
std::optional<double> coordinate_in(std::string_view cell, bool is_latitude, char decimal_mark);

/// Reads the geometry of each row of a table. For one thread at a time.
class GeometryCells {
 public:
  /// `names` must outlive this object.
  GeometryCells(const GeometryColumns& columns, std::span<const std::string> names,
                char decimal_mark = '.')
      : columns_(columns), names_(names), decimal_mark_(decimal_mark) {}

  /// `cell_at` gives the text of a column. Warnings go to the builder, and an invalid geometry
  /// throws an error without a place.
  template <class CellAt>
  void read(const CellAt& cell_at, BatchBuilder& builder) {
    const auto side = [&](std::optional<std::size_t> at) { return at ? cell_at(*at) : ""; };
    read({cell_at(columns_.x), side(columns_.x_side)}, {cell_at(columns_.y), side(columns_.y_side)},
         builder);
  }

  // All are of the last row.
  Outline& outline() { return outline_; }
  std::string_view system() const { return system_; }

  /// What stands before a pair of numbers in its cell, such as an address.
  std::string_view other_text() const { return other_text_; }

 private:
  struct Coordinate {
    std::string_view text;
    std::string_view side;
  };

  void read(const Coordinate& x, const Coordinate& y, BatchBuilder& builder);
  double value_of(const Coordinate& coordinate, bool is_latitude) const;
  void read_whole(std::string_view cell, BatchBuilder& builder);
  void read_wkt(std::string_view cell, const WarningHandler& warn);
  void read_json(std::string_view cell, const WarningHandler& warn);
  void read_pair(std::string_view cell);

  GeometryColumns columns_;
  std::span<const std::string> names_;
  char decimal_mark_;
  GeoJsonReader geojson_;
  Outline outline_;
  std::string system_;
  std::string_view other_text_;
};

}  // namespace varve::datasets
