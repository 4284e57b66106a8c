#include "tools/cli/flags/query_flags.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "tools/cli/flags/likely_mistakes.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

/// In the order of `Predicate`.
std::vector<std::string_view> predicate_names() {
  return {"intersects", "within",  "contains", "covers", "covered-by",
          "touches",    "crosses", "overlaps", "equals", "envelope"};
}

/// In the order of `GeometryKind`.
std::vector<std::string_view> kind_names() { return {"point", "line", "polygon"}; }

void check_combination(const Arguments& arguments) {
  refuse_together(arguments, {"--bbox", "--geometry", "--geometry-of"});
  const bool has_shape =
      arguments.has("--bbox") || arguments.has("--geometry") || arguments.has("--geometry-of");
  if (arguments.has("--predicate") && !has_shape)
    throw UsageError("--predicate needs --bbox or --geometry, or --geometry-of");
  for (const std::string flag : {"--radius", "--nearest"}) {
    if (!arguments.has(flag) || arguments.has("--near")) continue;
    if (!has_shape) throw UsageError(flag + " needs --near X,Y, or a shape to measure from");
    refuse_together(arguments, {"--predicate", flag});
  }
  if (arguments.has("--near") && !arguments.has("--radius") && !arguments.has("--nearest"))
    throw UsageError("--near needs --radius METRES, --nearest K or both");
}

Geometry shape_from(const Arguments& arguments, const std::string& flag) {
  const std::string& value = arguments.one(flag);
  const auto on_warning = [&](std::string_view cause) { warn(fmt::format("{}: {}", flag, cause)); };
  if (value == "@") throw UsageError(flag + " needs the name of a file after the @");
  try {
    return value.starts_with('@') ? read_shape(value.substr(1), on_warning)
                                  : parse_shape(value, on_warning);
  } catch (const Error& error) {
    std::string cause = fmt::format("{}: {}", flag, error.what());
    if (error.code() == ErrorCode::not_found || error.code() == ErrorCode::io)
      throw Error(error.code(), cause);
    std::error_code ignored;
    if (std::filesystem::exists(value, ignored)) cause += "; to read that file, write @" + value;
    throw UsageError(cause);
  }
}

/// `--near` takes `X,Y`, or a shape as `--geometry` does.
void read_near(const Arguments& arguments, Query& query) {
  const std::string& value = arguments.one("--near");
  if (!value.starts_with('@') && value.find_first_of("({") == std::string::npos) {
    query.near = point_of(arguments, "--near", "X,Y, or a shape as WKT, GeoJSON or @FILE");
    return;
  }
  Geometry shape = shape_from(arguments, "--near");
  if (shape.type() == GeometryType::point && shape.bounds()) {
    query.near = shape.outline().points.front();
  } else if (query.window || query.geometry || query.geometry_of) {
    throw UsageError(
        "--near must be a point if the query has another shape; put that in --filter, as in "
        "S_INTERSECTS(geom, POLYGON(...))");
  } else {
    query.geometry = std::move(shape);
  }
}

bool is_off_the_globe(const Box& box) {
  return box.south > 90 || box.north < -90 || std::min(box.west, box.east) > 360 ||
         std::max(box.west, box.east) < -360;
}

}  // namespace

std::optional<Geometry> region_from(const Arguments& arguments) {
  const std::string flag = "--region";
  if (!arguments.has(flag)) return std::nullopt;
  const std::string& value = arguments.one(flag);
  if (value == "none") return Geometry();
  std::error_code ignored;
  const bool is_file =
      std::filesystem::exists(value, ignored) || value.find_first_of("@,({\n") == std::string::npos;
  if (!is_file && value.find_first_of("@({\n") == std::string::npos) {
    return as_usage(
        [&] { return Geometry::from_box(box_of(arguments, flag, "WEST,SOUTH,EAST,NORTH")); });
  }
  return shape_from(is_file ? Arguments{{{flag, {"@" + value}}}} : arguments, flag);
}

std::vector<Parameter> condition_parameters() {
  return {{"--where", "KEY[=VALUE]",
           "Only features with this property or value; repeat to require several", true},
          {"--filter", "CQL2",
           "Only features that match a filter, such as \"lanes > 2 AND name LIKE 'A%'\""},
          offering(kind_names(),
                   {"--type", "KIND",
                    "Only this kind of geometry, single or multi: point, line or polygon", true})};
}

Parameter predicate_parameter(std::string_view help) {
  return offering(
      predicate_names(),
      {"--predicate", "NAME", fmt::format("{}: {}", help, fmt::join(predicate_names(), ", "))});
}

std::vector<Parameter> with_query_flags(std::vector<Parameter> parameters) {
  std::vector<Parameter> flags = {
      {"--bbox", "W,S,E,N", "Search this window; west > east crosses the antimeridian"},
      {"--geometry", "SHAPE", "Search this shape: WKT, GeoJSON or @FILE; @- is standard input"},
      {"--geometry-of", "ID", "Search the shape of this stored feature"},
      predicate_parameter("The feature's relation to the shape"),
      {"--near", "X,Y", "Sort by distance from this point or SHAPE; needs --radius or --nearest"},
      {"--radius", "METRES", "Only features within this distance of --near, or else of the shape"},
      {"--nearest", "K", "Only the K closest matching features"},
      {"--index", "NAME",
       "Search this index; a partial index finds only the features that it holds"},
      {"--limit", "N", "Stop after N features"}};
  const std::vector<Parameter> conditions = condition_parameters();
  flags.insert(std::ranges::find(flags, "--index", &Parameter::name), conditions.begin(),
               conditions.end());
  parameters.insert(std::ranges::find_if(parameters, &Parameter::is_flag), flags.begin(),
                    flags.end());
  return parameters;
}

Query query_from(const Arguments& arguments) {
  check_combination(arguments);
  Query query = query_without_place_from(arguments);
  if (arguments.has("--bbox")) query.window = box_of(arguments, "--bbox", "WEST,SOUTH,EAST,NORTH");
  if (arguments.has("--geometry-of")) query.geometry_of = arguments.one("--geometry-of");
  if (arguments.has("--geometry")) query.geometry = shape_from(arguments, "--geometry");
  if (arguments.has("--near")) read_near(arguments, query);
  return query;
}

Query query_without_place_from(const Arguments& arguments) {
  Query query;
  query.predicate = static_cast<Predicate>(choice_of(arguments, "--predicate", predicate_names()));
  if (arguments.has("--radius")) query.radius = length_of(arguments, "--radius");
  if (arguments.has("--nearest")) query.nearest = count_of(arguments, "--nearest");
  if (arguments.has("--limit")) query.limit = count_of(arguments, "--limit");
  query.where = conditions_of(arguments, "--where");
  if (arguments.has("--filter")) query.filter = arguments.one("--filter");
  for (const std::string& kind : words_of(arguments, "--type")) {
    query.types.push_back(
        static_cast<GeometryKind>(choice_of({{{"--type", {kind}}}}, "--type", kind_names())));
  }
  if (arguments.has("--columns")) {
    for (const std::string& key : query.columns.emplace(words_of(arguments, "--columns"))) {
      if (key.front() == ' ' || key.back() == ' ')
        warn(fmt::format("--columns takes the spaces in '{}' as part of the key", key));
    }
  }
  if (arguments.has("--index")) query.index = arguments.one("--index");
  return query;
}

void check_query(const Database& database, const Query& query) {
  try {
    for (const std::string& hint : database.hints(query)) warn(hint);
    if (query.geometry_of) database.ids({.geometry_of = query.geometry_of});
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument && error.code() != ErrorCode::limit_exceeded)
      throw;
    throw UsageError(error.what());
  }

  // Creating a range validates its query, and does almost no searching until it is read.
  const auto check_place = [&](std::string_view flag, const Query& place) {
    try {
      database.ids(place);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::invalid_argument) throw;
      throw UsageError(fmt::format("{}: {}", flag, error.what()));
    }
  };
  const std::string_view flag = query.window ? "--bbox" : "--geometry";
  if (query.near) check_place("--near", {.near = query.near});
  Query shape{.window = query.window, .geometry = query.geometry};
  if (!query.near && (query.radius || query.nearest)) shape.nearest = 0;
  if (shape.window || shape.geometry) check_place(flag, shape);
  const std::optional<Box> box = query.geometry ? query.geometry->bounds() : query.window;
  if (box && is_off_the_globe(*box) && !database.options().planar)
    warn(
        fmt::format("{} lies off the globe; this store is in degrees, with longitude first", flag));
  warn_of_swapped_coordinates(database, query);
  warn_of_misspelled_keys(database, query);
}

}  // namespace varve::cli
