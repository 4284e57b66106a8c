#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace varve::report {

/// One value, as people and as programs get it.
struct Cell {
  static Cell words(std::string key, std::string heading, const std::string& value);
  static Cell count(std::string key, std::string heading, std::uint64_t value);
  static Cell size(std::string key, std::string heading, std::uint64_t bytes);
  static Cell measure(std::string key, std::string heading, double value);

  std::string key;      ///< Its name in JSON and CSV.
  std::string heading;  ///< Its name for people; empty if it is for programs alone.
  std::string shown;
  std::string exact;
  bool is_number = true;
};

/// Columns that belong together.
struct Group {
  std::vector<Cell> cells;
  std::string heading = {};

  /// If it is not empty, JSON has the group as an object in a list of this name, and not as members
  /// of the row. Such groups come last.
  std::string list = {};

  /// What CSV puts after each key, to tell it from those of other groups.
  std::string suffix = {};
};

/// Its first group names it.
using Row = std::vector<Group>;

/// At least one row, and all with the same groups and columns.
using Table = std::vector<Row>;

/// Without the cells that are for programs alone.
Table shown_part(Table table);

}  // namespace varve::report
