#include "datasets/output/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

#include "datasets/text/property_names.h"

namespace varve::datasets::output {
namespace {

void set_cell(Cell& cell, std::string_view text, bool is_string) {
  cell.is_set = true;
  cell.is_string = is_string;
  cell.text = text;
}

void make_names_distinct(std::vector<Column>& columns, const TableRules& rules) {
  std::vector<std::string> names = rules.reserved_names;
  for (Column& column : columns) {
    std::ranges::replace(column.name, '\0', '_');
    names.push_back(column.name);
    for (char& c : names.back()) {
      if (rules.ignores_case && c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
  }
  names = distinct_names(std::move(names));
  // Copy only the suffix, so that each name keeps its original case.
  auto distinct = names.begin() + std::ssize(rules.reserved_names);
  for (Column& column : columns) column.name += (distinct++)->substr(column.name.size());
}

}  // namespace

std::vector<Column> columns_of(const ColumnSurvey& survey, bool has_distances,
                               const TableRules& rules, std::vector<Column> leading) {
  std::vector<Column> columns = std::move(leading);
  columns.push_back(survey.id_column());
  if (has_distances) columns.push_back({"distance", Column::Type::real, 0, Column::Role::distance});
  std::ranges::move(survey.property_columns(rules.max_properties), std::back_inserter(columns));
  if (survey.has_more_than(rules.max_properties)) {
    columns.push_back({"other_properties", Column::Type::json,
                       std::numeric_limits<std::size_t>::max(), Column::Role::rest});
  }
  make_names_distinct(columns, rules);
  return columns;
}

Table::Table(std::vector<Column> columns, Rest rest)
    : columns_(std::move(columns)), keeps_inexact_(rest == Rest::inexact_too) {
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    if (columns_[i].role == Column::Role::rest) rest_column_ = i;
    if (columns_[i].role != Column::Role::property) continue;
    if (const std::optional<std::size_t> known = keys_.find(columns_[i].key)) {
      places_[*known].column = i;
    } else {
      keys_.add(columns_[i].key);
      places_.push_back({i});
    }
  }
}

std::span<const Cell> Table::row(const Feature& feature) {
  cells_.resize(columns_.size());
  for (Cell& cell : cells_) cell.is_set = false;
  set_cell(cells_[0], feature.id().to_string(), !feature.id().is_json_number());
  if (const std::optional<double> distance = feature.distance())
    set_cell(cells_[1], fmt::format("{}", *distance), false);
  spread(spatial::Properties(feature.properties()), [&](std::size_t at, const JsonMember& value) {
    if (value.kind != JsonMember::Kind::null)
      set_cell(cells_[at], value.text, value.kind == JsonMember::Kind::string);
    return Fit::exact;
  });
  return cells_;
}

}  // namespace varve::datasets::output
