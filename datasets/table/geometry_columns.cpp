#include "datasets/table/geometry_columns.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <utility>

#include "datasets/text/errors.h"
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
constexpr auto geometry_words =
    std::to_array<std::string_view>({"wkt", "ewkt", "wkb", "ewkb", "geojson", "geometry", "geom",
                                     "geo", "shape", "geography", "geog"});
constexpr auto place_words = std::to_array<std::string_view>(
    {"location", "geolocation", "coordinates", "coordinate", "coords", "position", "point",
     "geopoint", "geo", "gps", "latlon", "latlng", "latlong", "lonlat", "lnglat", "longlat"});
constexpr auto hemisphere_words = std::to_array<std::string_view>(
    {"hemisphere", "hemi", "hem", "ns", "ew", "we", "n/s", "e/w", "n_s", "e_w"});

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

/// For words that are run together, as in `DECIMALLATITUDE`. A short word ends too many others.
bool remove_long_ending(std::vector<std::string>& words, Words endings) {
  constexpr std::size_t least_size = 8;
  if (words.empty()) return false;
  const auto found = std::ranges::find_if(endings, [&](std::string_view ending) {
    return ending.size() >= least_size && words.back().ends_with(ending);
  });
  if (found != endings.end()) words.back().resize(words.back().size() - found->size());
  return found != endings.end();
}

/// If `name` contains one of the `wanted` words, returns its other words joined together.
std::optional<std::string> rest_of(std::string_view name, Words wanted) {
  for (const std::string_view word : wanted) {
    if (spatial::equal_in_any_case(name, word)) return "";
  }
  std::vector<std::string> words = words_of(name);
  const auto found = std::ranges::find_first_of(words, wanted);
  if (found != words.end()) {
    words.erase(found);
  } else if (!remove_long_ending(words, wanted)) {
    return std::nullopt;
  }
  std::string rest;
  for (const std::string& word : words) rest += word;
  return rest;
}

/// Finds pairs of columns whose names differ only in the axis word. `with_other_words` selects
/// pairs such as `stop_lon` and `stop_lat`; otherwise only bare names such as `lon` and `lat`
/// match.
Choices pairs_named(Names names, Words samples, Words xs, Words ys, bool with_other_words) {
  std::multimap<std::string, std::size_t> y_columns;
  for (std::size_t y = 0; y < names.size(); ++y) {
    if (std::optional<std::string> rest = rest_of(names[y], ys)) y_columns.emplace(*rest, y);
  }
  Choices pairs;
  for (std::size_t x = 0; x < names.size() && pairs.size() < 2; ++x) {
    const std::optional<std::string> rest = rest_of(names[x], xs);
    if (!rest || rest->empty() == with_other_words || sign_of_hemisphere(samples[x], false) != 0)
      continue;
    for (auto [y, end] = y_columns.equal_range(*rest); y != end; ++y) {
      if (y->second != x) pairs.push_back({x, y->second});
    }
  }
  return pairs;
}

Choices pairs_named(Names names, Words samples, Words xs, Words ys) {
  const Choices plain = pairs_named(names, samples, xs, ys, false);
  return plain.empty() ? pairs_named(names, samples, xs, ys, true) : plain;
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

/// A column called `shape` or `geometry` may hold anything, so its sample must look like a geometry
/// too. Without `needs_name`, that is enough.
Choices whole_geometry_columns(Names names, Words samples, bool needs_name) {
  Choices columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (needs_name && !rest_of(names[i], geometry_words)) continue;
    const CellForm form = form_of_cell(samples[i]);
    // A name such as "Point Reyes" starts as WKT does.
    const bool is_sure = needs_name || form != CellForm::wkt || samples[i].ends_with(')');
    if (form != CellForm::none && form != CellForm::pair && is_sure) columns.push_back({i, i});
  }
  return columns;
}

Choices columns_of_pairs(Names names, Words samples) {
  Choices columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const bool is_named = rest_of(names[i], place_words) || rest_of(names[i], latitude_words);
    if (is_named && form_of_cell(samples[i]) == CellForm::pair) columns.push_back({i, i});
  }
  return columns;
}

/// The name decides if it can. Otherwise brackets mean GeoJSON's order, and people's is latitude
/// first.
bool starts_with_latitude(std::string_view name, std::string_view sample) {
  for (const std::string& word : words_of(name)) {
    if (word.starts_with("lat") || word == "2d") return true;  // Opendatasoft's `geo_point_2d`.
    if (word.starts_with("lon") || word.starts_with("lng") || word == "x" || word == "xy")
      return false;
  }
  return !sample.starts_with('[');
}

/// A column of `N` and `S` may be about a street, so its name or its place must tie it to the
/// coordinate too.
std::optional<std::size_t> hemisphere_column(Names names, Words samples,
                                             const GeometryColumns& columns, bool is_latitude) {
  const auto holds_sides = [&](std::size_t column, bool of_latitude) {
    return column < names.size() && sign_of_hemisphere(samples[column], of_latitude) != 0;
  };
  const std::size_t own = is_latitude ? columns.y : columns.x;
  if (holds_sides(columns.x + 1, false) && holds_sides(columns.y + 1, true)) return own + 1;
  const Words axis = is_latitude ? Words(latitude_words) : Words(longitude_words);
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (holds_sides(i, is_latitude) &&
        (rest_of(names[i], axis) || rest_of(names[i], hemisphere_words)))
      return i;
  }
  return std::nullopt;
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

GeometryChoices choose_by_names(Names names, Words samples, const ReadOptions& options) {
  const IngestOptions::Csv& csv = options.csv;
  if (!csv.wkt_column.empty()) return {columns_named(names, csv.wkt_column, csv.wkt_column)};
  if (!csv.x_column.empty()) return {columns_named(names, csv.x_column, csv.y_column)};
  // varve's exports end with a WKT column, which wins even if a property is named like a
  // coordinate.
  if (spatial::equal_in_any_case(names.back(), "wkt"))
    return {Choices{{names.size() - 1, names.size() - 1}}};
  const Choices degrees = pairs_named(names, samples, longitude_words, latitude_words);
  const Choices units = pairs_named(names, samples, x_words, y_words);
  // Many tables have both lon/lat and x/y. Projected input prefers x/y, but a pair such as `vel_x`
  // and `vel_y` may be no position, so unless the names are bare the sample values must agree.
  const bool prefers_units =
      (!options.is_geographic || options.is_crs_projected) &&
      (!pairs_named(names, samples, x_words, y_words, false).empty() ||
       (might_hold_degrees(degrees, samples) && !might_hold_degrees(units, samples)));
  for (Choices choices :
       {whole_geometry_columns(names, samples, true), prefers_units ? units : degrees,
        prefers_units ? degrees : units, columns_named(names, "wkt", "wkt"),
        whole_geometry_columns(names, samples, false), columns_of_pairs(names, samples)}) {
    if (choices.empty()) continue;
    const bool has_second = !choices[0].is_one_column() && !degrees.empty() && units.size() == 1 &&
                            options.is_geographic && options.crs.empty() &&
                            !pairs_named(names, samples, x_words, y_words, false).empty() &&
                            might_hold_degrees(units, samples);
    return {std::move(choices), has_second ? std::optional(units[0]) : std::nullopt};
  }
  return {};
}

}  // namespace

const GeometryColumns& GeometryChoices::only(Names names) const {
  if (best.size() == 1) return best.front();
  throw_invalid_input(
      fmt::format("the geometry may be in {}, or in {}; choose with `x_column` and `y_column`, or "
                  "`wkt_column`",
                  quoted_names(best.at(0), names), quoted_names(best.at(1), names)));
}

GeometryChoices find_geometry_columns(Names names, Words samples, const ReadOptions& options) {
  GeometryChoices choices = choose_by_names(names, samples, options);
  for (GeometryColumns& columns : choices.best) {
    if (columns.is_one_column()) {
      columns.is_pair = form_of_cell(samples[columns.x]) == CellForm::pair;
      columns.is_latitude_first = starts_with_latitude(names[columns.x], samples[columns.x]);
    } else if (options.is_geographic && !options.is_crs_projected) {
      columns.x_side = hemisphere_column(names, samples, columns, false);
      columns.y_side = hemisphere_column(names, samples, columns, true);
    }
  }
  return choices;
}

std::string quoted_names(const GeometryColumns& columns, Names names) {
  if (columns.is_one_column()) return fmt::format("'{}'", names[columns.x]);
  return fmt::format("'{}' and '{}'", names[columns.x], names[columns.y]);
}

std::string two_pairs_warning(const GeometryColumns& taken, const GeometryColumns& other,
                              Names names) {
  return fmt::format(
      "the geometry was taken from {}, and not from {} (`x_column` and `y_column` choose)",
      quoted_names(taken, names), quoted_names(other, names));
}

std::optional<std::string> pair_order_warning(const GeometryColumns& columns, Names names) {
  if (!columns.is_pair) return std::nullopt;
  return fmt::format("the pairs in '{}' were read as {}", names[columns.x],
                     columns.is_latitude_first ? "latitude, longitude" : "longitude, latitude");
}

std::optional<std::size_t> find_id_column(Names names, const GeometryColumns& geometry,
                                          const ReadOptions& options) {
  if (options.new_ids || !options.id_property.empty()) return std::nullopt;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (spatial::equal_in_any_case(names[i], "id") && !geometry.has(i)) return i;
  }
  return std::nullopt;
}

}  // namespace varve::datasets
