#include <fmt/core.h>

#include <utility>

#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/writing.h"
#include "tools/cli/flags/query_flags.h"
#include "tools/cli/terminal/interruption.h"
#include "tools/cli/terminal/output.h"
#include "varve/export.h"

namespace varve::cli {
namespace {

void tell_explanation(const Explanation& work) {
  tell(fmt::format("{:20}{}", "index", work.index.empty() ? "none" : work.index));
  if (work.index.empty()) {
    tell(fmt::format("{:20}{}", "plan", work.plan));
    tell(fmt::format("{:20}{}", "postings read", work.postings));
  }
  for (const auto& [name, count] : {std::pair("components visited", work.components),
                                    {"nodes visited", work.nodes},
                                    {"entries visited", work.entries},
                                    {"features fetched", work.fetched},
                                    {"geometries refined", work.refined},
                                    {"matches", work.matches}}) {
    tell(fmt::format("{:20}{}", name, count));
  }
}

void write_count(const Database& database, const Query& query, const std::string& path) {
  OutputFile file(path);
  file.write(fmt::format("{}\n", database.count(query)));
  stop_if_interrupted();
  file.commit();
}

void write_ids(const Database& database, const Query& query, const std::string& path) {
  OutputFile file(path);
  for (const Id& id : database.ids(query)) {
    file.write(id_in_line(id, "\r\n") + '\n');
    stop_if_interrupted();
  }
  stop_if_interrupted();
  file.commit();
}

void run_query(const Arguments& arguments) {
  check_output_flags(arguments);
  const Query query = query_from(arguments);
  const Database database = Database::open_read_only(arguments.one("STORE"));
  check_query(database, query);
  const std::string path = output_path(arguments);

  Answer answer = Answer::features;
  until_output_closes([&] {
    if (arguments.has("--count")) {
      answer = Answer::count;
      write_count(database, query, path);
    } else if (arguments.has("--ids")) {
      answer = Answer::ids;
      write_ids(database, query, path);
    } else {
      // Validate `where` and `index` first, so that their errors are not taken for wrong usage.
      database.ids({.where = query.where, .index = query.index});
      run_export(arguments, path, [&](const ExportOptions& options) {
        return export_features(database, query, path, options);
      });
    }
  });
  if (arguments.has("--explain")) tell_explanation(database.explain(query, answer));
}

}  // namespace

Command query_command() {
  std::vector<Parameter> parameters = with_query_flags(with_export_flags(
      {store_parameter(),
       {"--columns", "KEY,KEY", "Write only these properties, in this order", true},
       {"--count", "", "Print only the number of matching features"},
       {"--ids", "", "Print only the ids of matching features, one a line"}}));
  parameters.push_back(
      {"--explain", "", "Also print the query's plan and work counts to standard error"});
  return {
      "query",
      "Find features by window, shape, distance or property",
      std::move(parameters),
      {"varve query city.varve --bbox 7.41,43.72,7.43,43.74 > centre.geojson",
       "varve query city.varve --bbox -8.7,41.1,-8.5,41.2 --count",
       "varve query city.varve --near 7.42,43.73 --radius 500 --where amenity=cafe -o cafes.html",
       R"(varve query city.varve --filter "highway = 'primary' AND lanes > 2" --columns name)",
       "varve query city.varve --geometry @district.geojson --predicate within -o district.gpkg"},
      run_query,
      {"Without flags, every feature is printed as GeoJSON. Longitude comes before latitude.",
       "The default predicate is intersects. In a planar store, distances are in the store's "
       "units."}};
}

}  // namespace varve::cli
