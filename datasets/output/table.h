#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "datasets/output/column_survey.h"

namespace varve::datasets::output {

/// A format's restrictions on columns.
struct TableRules {
  /// Well within what SQLite and spreadsheets take.
  static constexpr std::size_t usual_max_properties = 1000;

  std::size_t max_properties = usual_max_properties;
  std::vector<std::string> reserved_names = {};
  bool ignores_case = false;
};

/// Lays features out as rows: the id, the distance if the query has one, and a column for each
/// property. Properties that get no column go into a last column as a JSON object. A property whose
/// name is taken gets a suffix.
class Table {
 public:
  Table(const ColumnSurvey& survey, bool has_distances, const TableRules& rules);

  const std::vector<Column>& columns() const { return columns_; }

  /// One cell for each column, valid until the next call.
  std::span<const Cell> row(const Feature& feature);

 private:
  void make_names_distinct(const TableRules& rules);

  std::vector<Column> columns_;
  // Maps a property's key to its column.
  std::map<std::string, std::size_t, std::less<>> positions_;
  bool has_rest_;
  JsonMembers members_;
  std::vector<Cell> cells_;
};

}  // namespace varve::datasets::output
