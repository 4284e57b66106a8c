#include "datasets/output/table.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "datasets/text/property_names.h"

namespace varve::datasets::output {
namespace {

void set_cell(Cell& cell, std::string_view text, bool is_string) {
  cell.is_set = true;
  cell.is_string = is_string;
  cell.text = text;
}

}  // namespace

Table::Table(const ColumnSurvey& survey, bool has_distances, const TableRules& rules)
    : columns_{survey.id_column()}, has_rest_(survey.has_more_than(rules.max_properties)) {
  if (has_distances) columns_.push_back({"distance", Column::Type::real});
  for (Column& column : survey.property_columns(rules.max_properties)) {
    positions_.emplace(column.name, columns_.size());
    columns_.push_back(std::move(column));
  }
  if (has_rest_) {
    columns_.push_back(
        {"other_properties", Column::Type::json, std::numeric_limits<std::size_t>::max()});
  }
  make_names_distinct(rules);
  cells_.resize(columns_.size());
}

void Table::make_names_distinct(const TableRules& rules) {
  std::vector<std::string> names = rules.reserved_names;
  for (Column& column : columns_) {
    std::ranges::replace(column.name, '\0', '_');
    names.push_back(column.name);
    for (char& c : names.back()) {
      if (rules.ignores_case && c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    }
  }
  names = distinct_names(std::move(names));
  // Copy only the suffix, so that each name keeps its original case.
  auto distinct = names.begin() + std::ssize(rules.reserved_names);
  for (Column& column : columns_) column.name += (distinct++)->substr(column.name.size());
}

std::span<const Cell> Table::row(const Feature& feature) {
  for (Cell& cell : cells_) cell.is_set = false;
  set_cell(cells_[0], feature.id().to_string(), !feature.id().is_json_number());
  if (const std::optional<double> distance = feature.distance())
    set_cell(cells_[1], fmt::format("{}", *distance), false);
  std::string rest = "{";
  for (const JsonMember& member : members_.of(feature.properties())) {
    const auto position = positions_.find(member.key);
    if (position == positions_.end()) {
      append_member(rest, member);
    } else if (Cell& cell = cells_[position->second];
               !cell.is_set && member.kind != JsonMember::Kind::null) {
      set_cell(cell, member.text, member.kind == JsonMember::Kind::string);
    }
  }
  if (has_rest_ && rest.size() > 1) set_cell(cells_.back(), rest + '}', false);
  return cells_;
}

}  // namespace varve::datasets::output
