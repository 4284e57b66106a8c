#include "datasets/table/geometry_cells.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "datasets/geometry/rings.h"
#include "datasets/pipeline/reprojector.h"
#include "datasets/table/number_cells.h"
#include "datasets/text/errors.h"
#include "datasets/text/json_view.h"
#include "datasets/text/trimming.h"
#include "spatial/geometry/outline.h"
#include "spatial/geometry/wkb.h"
#include "spatial/geometry/wkt.h"
#include "spatial/text/json_text.h"

namespace varve::datasets {
namespace {

constexpr std::string_view hex_digits = "0123456789abcdefABCDEF";
constexpr std::string_view ascii_letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

bool is_absent(std::string_view text) { return text.empty() || means_no_value(text); }

/// PostgreSQL writes `\x` before bytes, and MySQL `0x`.
std::string_view without_hex_prefix(std::string_view cell) {
  return cell.substr(cell.starts_with("\\x") || cell.starts_with("0x") ? 2 : 0);
}

bool looks_like_wkb(std::string_view cell) {
  constexpr std::size_t least_digits = 18;
  const std::string_view hex = without_hex_prefix(cell);
  return hex.size() >= least_digits &&
         hex.find_first_not_of(hex_digits) == std::string_view::npos &&
         ((hex.starts_with("01") && hex.substr(6, 2) == "00") ||
          (hex.starts_with("00") && hex.substr(4, 2) == "00"));
}

std::string bytes_of_hex(std::string_view hex) {
  if (hex.size() % 2 != 0) throw_invalid_input("WKB has an odd number of hexadecimal digits");
  std::string bytes(hex.size() / 2, '\0');
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    unsigned byte = 0;
    std::from_chars(&hex[2 * i], &hex[2 * i] + 2, byte, 16);
    bytes[i] = static_cast<char>(byte);
  }
  return bytes;
}

struct PairCell {
  std::string_view before;
  std::array<std::string_view, 2> numbers;
};

/// Takes `a, b` or `[a, b]`, or any text that ends in `(a, b)`.
std::optional<PairCell> pair_in(std::string_view cell) {
  PairCell pair;
  if (const std::size_t open = cell.rfind('('); cell.ends_with(')') && open < cell.size()) {
    pair.before = trimmed(cell.substr(0, open));
    cell = cell.substr(open + 1, cell.size() - open - 2);
  } else if (cell.starts_with('[') && cell.ends_with(']')) {
    cell = cell.substr(1, cell.size() - 2);
  }
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos) return std::nullopt;
  pair.numbers = {trimmed(cell.substr(0, comma)), trimmed(cell.substr(comma + 1))};
  const auto is_number = [](std::string_view text) {
    return coordinate_in(text, true, '.') || coordinate_in(text, false, '.');
  };
  return std::ranges::all_of(pair.numbers, is_number) ? std::optional(pair) : std::nullopt;
}

/// For an object such as `{"lat":50,"lon":10}`.
std::optional<Point> point_in_members(JsonView object) {
  const auto find = [&](std::initializer_list<std::string_view> names) -> std::optional<double> {
    for (const std::string_view name : names) {
      if (object[name].has_value()) return spatial::decimal_number(object[name].text());
    }
    return std::nullopt;
  };
  const std::optional<double> x = find({"lon", "lng", "longitude", "x"});
  const std::optional<double> y = find({"lat", "latitude", "y"});
  return x && y ? std::optional(Point{*x, *y}) : std::nullopt;
}

}  // namespace

CellForm form_of_cell(std::string_view cell) {
  const std::string_view word = cell.substr(0, cell.find_first_of(" (="));
  if (word.size() < cell.size() &&
      (word == "SRID" || spatial::type_named(word) != GeometryType::none))
    return CellForm::wkt;
  if (looks_like_wkb(cell)) return CellForm::wkb;
  if (!cell.starts_with('{')) return pair_in(cell) ? CellForm::pair : CellForm::none;
  if (spatial::find_json_fault(cell)) return CellForm::none;
  const std::string json = checked_json(cell);
  const bool is_geometry = spatial::type_named(JsonView(json)["type"].text()) != GeometryType::none;
  return is_geometry || point_in_members(JsonView(json)) ? CellForm::json : CellForm::none;
}

int sign_of_hemisphere(std::string_view text, bool is_latitude) {
  const auto is = [&](std::string_view word) {
    return spatial::equal_in_any_case(text, word) ||
           spatial::equal_in_any_case(text, word.substr(0, 1));
  };
  if (is(is_latitude ? "north" : "east")) return 1;
  return is(is_latitude ? "south" : "west") ? -1 : 0;
}

std::optional<double> coordinate_in(std::string_view cell, bool is_latitude, char decimal_mark) {
  if (const std::optional<double> plain = spatial::decimal_number(cell)) return plain;
  cell = trimmed(cell);
  const std::string_view prefix = cell.substr(0, cell.find_first_not_of(ascii_letters));
  const std::string_view suffix = cell.substr(cell.find_last_not_of(ascii_letters) + 1);
  const std::string_view side = prefix.empty() ? suffix : prefix;
  std::string text(trimmed(cell.substr(prefix.size(), cell.size() - side.size())));
  constexpr std::string_view minus_sign = "\u2212";
  if (text.starts_with(minus_sign)) text.replace(0, minus_sign.size(), "-");
  for (const std::string_view degree : {"\u00b0", "\u00ba"}) {
    if (text.ends_with(degree)) text.resize(text.size() - degree.size());
  }
  std::ranges::replace(text, decimal_mark, '.');
  const std::optional<double> value = spatial::decimal_number(trimmed(text));
  if (!value || side.empty()) return value;
  const int sign = sign_of_hemisphere(side, is_latitude);
  if (sign == 0 || (sign > 0 && *value < 0)) return std::nullopt;
  return std::copysign(*value, sign);
}

void GeometryCells::read(const Coordinate& x, const Coordinate& y, BatchBuilder& builder) {
  outline_.parts.clear();
  outline_.points.clear();
  system_.clear();
  other_text_ = {};
  if (is_absent(x.text) && is_absent(y.text)) return;
  if (columns_.is_one_column()) return read_whole(trimmed(x.text), builder);
  append_point(outline_, {value_of(x, false), value_of(y, true)});
}

double GeometryCells::value_of(const Coordinate& coordinate, bool is_latitude) const {
  const auto [text, side] = coordinate;
  const std::string& name = names_[is_latitude ? columns_.y : columns_.x];
  const std::optional<double> value = coordinate_in(text, is_latitude, decimal_mark_);
  if (text.empty())
    throw_invalid_input(fmt::format("'{}' is empty, but the other coordinate is not", name));
  if (!value) {
    throw_invalid_input(fmt::format("'{}' is '{}', which is not a plain decimal number", name,
                                    spatial::excerpt(text)));
  }
  if (side.empty()) return *value;
  const int sign = sign_of_hemisphere(side, is_latitude);
  if (sign == 0 || (sign > 0 && *value < 0)) {
    throw_invalid_input(fmt::format("'{}' is {}, which does not go with the hemisphere '{}'", name,
                                    *value, spatial::excerpt(side)));
  }
  return std::copysign(*value, sign);
}

void GeometryCells::read_whole(std::string_view cell, BatchBuilder& builder) {
  const WarningHandler warn = [&](std::string_view text) { builder.warn(std::string(text)); };
  if (cell.starts_with('{')) return read_json(cell, warn);
  if (looks_like_wkb(cell)) {
    spatial::WkbGeometry geometry = spatial::read_wkb(bytes_of_hex(without_hex_prefix(cell)), warn);
    if (geometry.srid != 0) system_ = canonical_system(std::to_string(geometry.srid));
    outline_ = std::move(geometry.outline);
  } else if (columns_.is_pair && form_of_cell(cell) != CellForm::wkt) {
    read_pair(cell);
  } else {
    read_wkt(cell, warn);
  }
}

void GeometryCells::read_wkt(std::string_view cell, const WarningHandler& warn) {
  constexpr std::string_view postgis_prefix = "SRID=";
  if (const std::size_t end = cell.starts_with(postgis_prefix) ? cell.find(';') : 0;
      end > 0 && end != std::string_view::npos) {
    const std::string_view code = cell.substr(0, end).substr(postgis_prefix.size());
    if (code != "0") system_ = canonical_system(code);
    cell.remove_prefix(end + 1);
  }
  outline_ = spatial::read_wkt(cell, warn);
}

void GeometryCells::read_json(std::string_view cell, const WarningHandler& warn) {
  std::string json = checked_json(cell);
  const std::size_t size = json.size();
  if (!JsonView(json)["coordinates"].has_value()) {
    system_ = system_of_esri_reference(JsonView(json)["spatialReference"]);
    if (const auto point = point_in_members(JsonView(json))) return append_point(outline_, *point);
  }
  json.append(GeoJsonReader::padding, ' ');
  const GeoJsonObject& object = geojson_.read(std::string_view(json).substr(0, size), json.size());
  if (object.is_collection) throw_invalid_input("a cell cannot hold a FeatureCollection");
  if (object.has_measures) warn("values after the third of a position were dropped");
  if (!object.systems.empty()) system_ = object.systems.front();
  outline_ = object.outline;
}

void GeometryCells::read_pair(std::string_view cell) {
  const std::optional<PairCell> pair = pair_in(cell);
  const bool has_words = cell.find_first_of(ascii_letters) != std::string_view::npos;
  other_text_ = pair ? pair->before : cell;
  if (!pair && has_words) return;  // An address that was not found.
  if (!pair) {
    throw_invalid_input(fmt::format("'{}' is '{}', which is not a pair of numbers",
                                    names_[columns_.x], spatial::excerpt(cell)));
  }
  const auto [first, second] = pair->numbers;
  const bool is_latitude_first = columns_.is_latitude_first;
  append_point(outline_, {value_of({is_latitude_first ? second : first, {}}, false),
                          value_of({is_latitude_first ? first : second, {}}, true)});
}

}  // namespace varve::datasets
