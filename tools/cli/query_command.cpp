#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "tools/cli/command.h"
#include "tools/cli/output.h"
#include "tools/cli/values.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

Query query_from(const Arguments& arguments) {
  Query query;
  if (arguments.has("--bbox")) query.window = box_of(arguments, "--bbox", "WEST,SOUTH,EAST,NORTH");
  if (arguments.has("--limit")) query.limit = count_of(arguments, "--limit");
  query.where = conditions_of(arguments, "--where");
  if (arguments.has("--index")) query.index = arguments.one("--index");
  return query;
}

/// Asking for no results checks a window against a store, and reads next to nothing.
void check(const Database& database, const Box& window) {
  try {
    database.ids({.window = window, .limit = 0});
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument) throw;
    throw UsageError(fmt::format("--bbox: {}", error.what()));
  }
  const bool is_off_the_globe = window.south > 90 || window.north < -90 ||
                                std::min(window.west, window.east) > 360 ||
                                std::max(window.west, window.east) < -360;
  if (is_off_the_globe && !database.options().planar)
    warn("--bbox lies off the globe; this store is in degrees, with longitude first");
}

void tell_explanation(const Explanation& work) {
  tell(fmt::format("{:20}{}", "index", work.index.empty() ? "none" : work.index));
  for (const auto& [name, count] : {std::pair("components visited", work.components),
                                    {"nodes visited", work.nodes},
                                    {"entries visited", work.entries},
                                    {"features fetched", work.fetched},
                                    {"geometries refined", work.refined},
                                    {"matches", work.matches}}) {
    tell(fmt::format("{:20}{}", name, count));
  }
}

void print_ids(Range<Id> ids) {
  for (const Id& id : ids) {
    const std::string text = id.to_string();
    print((text.find_first_of("\r\n") == std::string::npos ? text : json_string(text)) + '\n');
  }
}

void print_collection(Range<Feature> features) {
  print(R"({"type":"FeatureCollection","features":[)");
  std::string_view separator = "\n";
  for (const Feature& feature : features) {
    print(std::exchange(separator, ",\n"));
    print(to_geojson(feature));
  }
  print("\n]}\n");
}

void run_query(const Arguments& arguments) {
  if (arguments.has("--count") && arguments.has("--ids"))
    throw UsageError("--count and --ids cannot be given together");
  const Query query = query_from(arguments);
  const Database database = Database::open_read_only(arguments.one("STORE"));
  if (query.window) check(database, *query.window);
  Answer answer = Answer::features;
  if (arguments.has("--count")) {
    answer = Answer::count;
    print(fmt::format("{}\n", database.count(query)));
  } else if (arguments.has("--ids")) {
    answer = Answer::ids;
    print_ids(database.ids(query));
  } else {
    print_collection(database.query(query));
  }
  finish_output();
  if (arguments.has("--explain")) tell_explanation(database.explain(query, answer));
}

}  // namespace

Command query_command() {
  return {"query",
          "Print the features that meet a window, or all of them, as GeoJSON",
          {store_parameter(),
           {"--bbox", "W,S,E,N", "The window; west > east crosses the antimeridian"},
           {"--where", "KEY[=VALUE]", "Only features with this property; all must hold", true},
           {"--index", "NAME", "Search this index; a partial one gives only its own features"},
           {"--limit", "N", "Stop after N features"},
           {"--count", "", "Print only how many there are"},
           {"--ids", "", "Print only their ids, one a line"},
           {"--explain", "", "Also tell, on standard error, what work the query takes"}},
          {"varve query city.varve --bbox 7.41,43.72,7.43,43.74 > centre.geojson",
           "varve query city.varve --bbox -8.7,41.1,-8.5,41.2 --count"},
          run_query};
}

}  // namespace varve::cli
