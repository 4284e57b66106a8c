#include "datasets/output/losses.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "datasets/text/trimming.h"
#include "spatial/text/json_member.h"
#include "spatial/text/json_text.h"

namespace varve::datasets::output {
namespace {

bool survives(double number, Limits::Reals reals) {
  if (reals == Limits::Reals::exact) return true;
  const std::string text = reals == Limits::Reals::fifteen_digits ? fmt::format("{:.15g}", number)
                                                                  : fmt::format("{:.15f}", number);
  return spatial::decimal_number(text) == number;
}

/// GDAL counts decimals below 1, and digits from there on.
bool coordinate_survives(double number) {
  return survives(number, std::abs(number) < 1 ? Limits::Reals::fifteen_decimals
                                               : Limits::Reals::fifteen_digits);
}

}  // namespace

void Losses::see(const Outline& outline) {
  const auto is_kept = [](const Point& point) {
    return coordinate_survives(point.x) && coordinate_survives(point.y) &&
           coordinate_survives(point.z.value_or(0));
  };
  if (limits_.rounds_coordinates && !std::ranges::all_of(outline.points, is_kept))
    ++rounded_geometries_;
}

void Losses::see(std::span<const Cell> cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!cells[i].is_set) continue;
    if (const std::string_view loss = loss_in(columns_[i], cells[i]); !loss.empty())
      columns_by_loss_[loss].insert(i);
  }
}

std::string_view Losses::loss_in(const Column& column, const Cell& cell) const {
  using enum Limits::LongIntegers;
  constexpr std::size_t digits_of_a_shapefile_integer = 18;
  switch (column.type) {
    case Column::Type::boolean:
      return limits_.has_booleans ? "" : "true and false became 1 and 0";
    case Column::Type::json:
      return limits_.has_json ? "" : "lists and objects became text";
    case Column::Type::real:
      return survives(spatial::decimal_number(cell.text).value_or(0), limits_.reals)
                 ? ""
                 : "numbers were rounded to 15 digits";
    case Column::Type::integer:
      if (limits_.long_integers == as_text && column.width > Column::digits_of_a_short_integer)
        return "integers became text, since some are too long for the format";
      return limits_.long_integers == reals_in_gdal && column.width > digits_of_a_shapefile_integer
                 ? "GDAL rounds integers of 19 digits unless it opens the file with ADJUST_TYPE=YES"
                 : "";
    default:
      // An id is text, whichever way it is written.
      return cell.is_string || &column == columns_.data()
                 ? loss_in_text(cell)
                 : "values became text, since no other type holds them all";
  }
}

std::string_view Losses::loss_in_text(const Cell& cell) const {
  if (limits_.trims_text && (cell.text.empty() || trimmed(cell.text).size() < cell.text.size()))
    return "empty text, and white space around text, may be dropped on reading";
  if (limits_.escapes_line_breaks && cell.text.find('\n') != std::string::npos)
    return "line breaks became \\n";
  return {};
}

std::vector<std::string> Losses::warnings() const {
  constexpr std::size_t max_named = 5;
  auto losses = columns_by_loss_;
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::string& name = columns_[i].name;
    if (limits_.needs_ascii_names &&
        std::ranges::any_of(name, [](char c) { return (c & 0x80) != 0; }))
      losses["letters beyond ASCII were garbled in names"].insert(i);
    if (limits_.capitalizes_name && name == "name")
      losses["the label of each placemark reads back as 'Name'"].insert(i);
  }
  std::vector<std::string> warnings;
  if (rounded_geometries_ > 0)
    warnings.push_back(fmt::format(
        "the format rounds coordinates to 15 digits, which changed features ({} of them)",
        rounded_geometries_));
  for (const auto& [loss, columns] : losses) {
    std::vector<std::string> names;
    for (const std::size_t column : columns) {
      if (names.size() < max_named) names.push_back(spatial::excerpt(columns_[column].name));
    }
    warnings.push_back(fmt::format("{}: '{}'{}", loss, fmt::join(names, "', '"),
                                   columns.size() > max_named ? " and more" : ""));
  }
  return warnings;
}

}  // namespace varve::datasets::output
