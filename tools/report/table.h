#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace varve::report {

/// One value, in a rounded form for people (`shown`) and an exact form for programs (`exact`).
struct Cell {
  static Cell words(std::string key, std::string heading, const std::string& value);
  static Cell count(std::string key, std::string heading, std::uint64_t value);
  static Cell size(std::string key, std::string heading, std::uint64_t bytes);
  static Cell measure(std::string key, std::string heading, double value);

  /// The same cell, for a column that CSV has after all others. So a new column moves no older one.
  Cell added() &&;

  std::string key;      ///< Its name in JSON and CSV.
  std::string heading;  ///< Its name in text and HTML; empty if only JSON and CSV have it.
  std::string shown;
  std::string exact;
  bool is_number = true;
  bool is_added = false;
};

/// Columns that belong together.
struct Group {
  std::vector<Cell> cells;
  std::string heading = {};

  /// If it is not empty, JSON has the group as an object in a list of this name, and not as members
  /// of the row. Such groups come last.
  std::string list = {};

  /// CSV appends this to each key, to tell it from the same key in other groups.
  std::string suffix = {};
};

/// The first group of a row holds the row's name.
using Row = std::vector<Group>;

/// At least one row, and all with the same groups and columns.
using Table = std::vector<Row>;

/// Returns the table without the cells that have no heading.
Table shown_part(Table table);

}  // namespace varve::report
