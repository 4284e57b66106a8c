#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "varve/datasets.h"

namespace varve::cli {
namespace {

void run_get(const Arguments& arguments) {
  const Database database = Database::open_read_only(arguments.one("STORE"));
  std::vector<std::string> missing;
  for (const std::string& id : ids_of(arguments)) {
    if (const std::optional<Feature> feature = database.get(id)) {
      print(to_geojson(*feature) + '\n');
    } else {
      missing.push_back(id);
    }
  }
  if (missing.empty()) return;
  finish_output();
  throw Error(ErrorCode::not_found, fmt::format("{} has no feature '{}'", arguments.one("STORE"),
                                                fmt::join(missing, "', '")));
}

}  // namespace

Command get_command() {
  return {"get",
          "Print features by id, one GeoJSON Feature a line",
          {store_parameter(),
           {"ID", "",
            "An id such as 42, park-1 or w17; - reads ids from standard input, one a line", true}},
          {"varve get city.varve w4227208"},
          run_get,
          {"Features are printed in the order given.",
           "If an id is missing, the other features are still printed, and the command fails."}};
}

}  // namespace varve::cli
