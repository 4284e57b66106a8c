#include <fmt/core.h>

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
  return query;
}

/// Asking for no results checks a query against a store, and reads nothing.
void check(const Database& database, Query query) {
  query.limit = 0;
  try {
    database.ids(query);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::invalid_argument) throw;
    throw UsageError(fmt::format("--bbox: {}", error.what()));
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

void run(const Arguments& arguments) {
  if (arguments.has("--count") && arguments.has("--ids"))
    throw UsageError("--count and --ids cannot be given together");
  const Query query = query_from(arguments);
  const Database database = Database::open_read_only(arguments.one("STORE"));
  if (query.window) check(database, query);
  if (arguments.has("--count")) {
    print(fmt::format("{}\n", database.count(query)));
  } else if (arguments.has("--ids")) {
    print_ids(database.ids(query));
  } else {
    print_collection(database.query(query));
  }
}

}  // namespace

Command query_command() {
  return {"query",
          "Print the features that meet a window, or all of them, as GeoJSON",
          {store_parameter(),
           {"--bbox", "W,S,E,N", "The window; west > east crosses the antimeridian"},
           {"--limit", "N", "Stop after N features"},
           {"--count", "", "Print only how many there are"},
           {"--ids", "", "Print only their ids, one a line"}},
          {"varve query city.varve --bbox 7.41,43.72,7.43,43.74 > centre.geojson",
           "varve query city.varve --bbox -8.7,41.1,-8.5,41.2 --count"},
          run};
}

}  // namespace varve::cli
