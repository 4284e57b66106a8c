#include "datasets/csv/geometry_columns.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <utility>

#include "spatial/geometry/outline.h"

namespace varve::datasets {
namespace {

using Choices = std::vector<GeometryColumns>;
using Names = std::span<const std::string>;
using Words = std::span<const std::string_view>;

/// Case folding covers only ASCII, so "längengrad" is listed with both cases of its umlaut.
constexpr auto longitude_words =
    std::to_array<std::string_view>({"longitude", "lon", "lng", "long", "longitud", "longitudine",
                                     "längengrad", "lÄngengrad", "laengengrad"});
constexpr auto latitude_words =
    std::to_array<std::string_view>({"latitude", "lat", "latitud", "latitudine", "breitengrad"});
constexpr auto x_words = std::to_array<std::string_view>({"x", "xcoord", "easting", "eastings"});
constexpr auto y_words = std::to_array<std::string_view>({"y", "ycoord", "northing", "northings"});
constexpr auto wkt_words =
    std::to_array<std::string_view>({"wkt", "geometry", "geom", "shape", "geography"});

bool is_upper(char c) { return c >= 'A' && c <= 'Z'; }
bool is_lower(char c) { return c >= 'a' && c <= 'z'; }

/// Splits a column name into lower-case words. `stop_lat`, `decimalLatitude`, `GPSLatitude` and
/// `LAT (deg)` each have two.
std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words(1);
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    const bool is_part = is_upper(c) || is_lower(c) || (c >= '0' && c <= '9') || (c & 0x80) != 0;
    const bool is_by_lower =
        (i > 0 && is_lower(name[i - 1])) || (i + 1 < name.size() && is_lower(name[i + 1]));
    if (!is_part || (is_upper(c) && is_by_lower)) words.emplace_back();
    if (is_part) words.back() += is_upper(c) ? static_cast<char>(c - 'A' + 'a') : c;
  }
  std::erase(words, "");
  return words;
}

/// If `name` contains one of the `wanted` words, returns its other words joined together.
std::optional<std::string> rest_of(std::string_view name, Words wanted) {
  for (const std::string_view word : wanted) {
    if (spatial::equal_in_any_case(name, word)) return "";
  }
  std::vector<std::string> words = words_of(name);
  const auto found = std::ranges::find_first_of(words, wanted);
  if (found == words.end()) return std::nullopt;
  words.erase(found);
  std::string rest;
  for (const std::string& word : words) rest += word;
  return rest;
}

/// Finds pairs of columns whose names differ only in the axis word. `with_other_words` selects
/// pairs such as `stop_lon` and `stop_lat`; otherwise only bare names such as `lon` and `lat`
/// match.
Choices pairs_named(Names names, Words xs, Words ys, bool with_other_words) {
  std::multimap<std::string, std::size_t> y_columns;
  for (std::size_t y = 0; y < names.size(); ++y) {
    if (std::optional<std::string> rest = rest_of(names[y], ys)) y_columns.emplace(*rest, y);
  }
  Choices pairs;
  for (std::size_t x = 0; x < names.size() && pairs.size() < 2; ++x) {
    const std::optional<std::string> rest = rest_of(names[x], xs);
    if (!rest || rest->empty() == with_other_words) continue;
    for (auto [y, end] = y_columns.equal_range(*rest); y != end; ++y) {
      if (y->second != x) pairs.push_back({x, y->second});
    }
  }
  return pairs;
}

Choices pairs_named(Names names, Words xs, Words ys) {
  const Choices plain = pairs_named(names, xs, ys, false);
  return plain.empty() ? pairs_named(names, xs, ys, true) : plain;
}

bool might_hold_degrees(const Choices& pairs, Words samples) {
  const auto is_small = [&](std::size_t column) {
    double value = 0;
    std::from_chars(samples[column].begin(), samples[column].end(), value);
    return std::abs(value) <= 360;
  };
  return std::ranges::all_of(
      pairs, [&](GeometryColumns pair) { return is_small(pair.x) && is_small(pair.y); });
}

bool starts_like_wkt(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" (="));
  return word.size() < text.size() &&
         (word == "SRID" || spatial::type_named(word) != GeometryType::none);
}

/// A column called `shape` or `geometry` may hold anything, so its sample must also look like WKT.
Choices wkt_columns(Names names, Words samples) {
  Choices columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (rest_of(names[i], wkt_words) && starts_like_wkt(samples[i])) columns.push_back({i, i});
  }
  return columns;
}

/// Prefers an exact match, and falls back on a case-insensitive one.
std::optional<std::size_t> column_named(Names names, std::string_view name) {
  auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    found = std::ranges::find_if(
        names, [&](const std::string& one) { return spatial::equal_in_any_case(one, name); });
  }
  if (found == names.end()) return std::nullopt;
  return static_cast<std::size_t>(found - names.begin());
}

Choices columns_named(Names names, std::string_view x_name, std::string_view y_name) {
  const std::optional<std::size_t> x = column_named(names, x_name);
  const std::optional<std::size_t> y = column_named(names, y_name);
  return x && y ? Choices{{*x, *y}} : Choices{};
}

}  // namespace

std::vector<GeometryColumns> find_geometry_columns(Names names, Words samples,
                                                   const ReadOptions& options) {
  const IngestOptions::Csv& csv = options.csv;
  if (!csv.wkt_column.empty()) return columns_named(names, csv.wkt_column, csv.wkt_column);
  if (!csv.x_column.empty()) return columns_named(names, csv.x_column, csv.y_column);
  // varve's exports end with a WKT column, which wins even if a property is named like a
  // coordinate.
  if (spatial::equal_in_any_case(names.back(), "wkt"))
    return {{names.size() - 1, names.size() - 1}};
  const Choices degrees = pairs_named(names, longitude_words, latitude_words);
  const Choices units = pairs_named(names, x_words, y_words);
  // Many tables have both lon/lat and x/y. Projected input prefers x/y, but a pair such as `vel_x`
  // and `vel_y` may be no position, so unless the names are bare the sample values must agree.
  const bool prefers_units =
      (!options.is_geographic || options.is_crs_projected) &&
      (!pairs_named(names, x_words, y_words, false).empty() ||
       (might_hold_degrees(degrees, samples) && !might_hold_degrees(units, samples)));
  for (Choices choices : {wkt_columns(names, samples), prefers_units ? units : degrees,
                          prefers_units ? degrees : units, columns_named(names, "wkt", "wkt")}) {
    if (!choices.empty()) return choices;
  }
  return {};
}

}  // namespace varve::datasets
