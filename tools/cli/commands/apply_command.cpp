#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/loading.h"
#include "tools/cli/flags/values.h"

namespace varve::cli {
namespace {

void run_apply(const Arguments& arguments) {
  std::optional<Box> region;
  if (arguments.has("--bbox")) region = box_of(arguments, "--bbox", "WEST,SOUTH,EAST,NORTH");
  Database database = Database::open(arguments.one("STORE"));
  const Load load = [&](const auto& files, const OnProgress& on_progress) {
    IngestReport report = apply_changes(database, files, {region, on_progress});
    database.close();
    return report;
  };
  report_load(run_load(arguments.all("CHANGE"), load), arguments);
}

}  // namespace

Command apply_command() {
  return {"apply",
          "Apply OSM change files to a store that was ingested with --updatable",
          {store_parameter(),
           {"CHANGE", "", "An .osc or .osc.gz file; several are applied in order", true},
           {"--bbox", "W,S,E,N", "Add a new feature only if it meets this window"},
           {"--json", "", "Print the summary as JSON"}},
          {"varve apply city.varve 101.osc.gz 102.osc.gz",
           "varve apply city.varve minute.osc.gz --bbox 7.40,43.72,7.44,43.76"},
          run_apply};
}

}  // namespace varve::cli
