#include "tools/cli/commands/commands.h"
#include "tools/cli/commands/loading.h"
#include "tools/cli/flags/query_flags.h"
#include "tools/cli/flags/values.h"

namespace varve::cli {
namespace {

ChangeOptions change_options_from(const Arguments& arguments) {
  ChangeOptions options{.region_shape = region_from(arguments),
                        .strict = arguments.has("--strict"),
                        .dry_run = arguments.has("--dry-run")};
  if (arguments.has("--bbox"))
    options.region = box_of(arguments, "--bbox", "WEST,SOUTH,EAST,NORTH");
  if (arguments.has("--changes")) options.changes = arguments.one("--changes");
  if (arguments.has("--changes") && options.changes.empty())
    throw UsageError("--changes needs the name of a file");
  if (options.changes == "-" && arguments.has("--json"))
    throw UsageError("--changes - and --json would both write to standard output");
  return options;
}

void run_apply(const Arguments& arguments) {
  ChangeOptions options = change_options_from(arguments);
  Database database = Database::open(arguments.one("STORE"));
  const Load load = [&](const auto& files, const OnProgress& on_progress) {
    options.on_progress = on_progress;
    IngestReport report = apply_changes(database, files, options);
    database.close();
    return report;
  };
  report_load(run_load(arguments.all("CHANGE"), load), arguments);
}

}  // namespace

Command apply_command() {
  return {
      "apply",
      "Apply OSM change files to a store that was ingested with --updatable",
      {store_parameter(),
       {"CHANGE", "", "An .osc file, plain or in gzip or bzip2, or a folder of such files", true},
       {"--changes", "FILE", "Write each changed feature, before and after, as JSON lines"},
       {"--strict", "", "Fail, and apply nothing, if a sequence number is missing"},
       {"--dry-run", "", "Report what would change, and leave the store as it is"},
       {"--region", "REGION",
        "Save the region that new features must meet: W,S,E,N, a shape's file or none"},
       {"--bbox", "W,S,E,N", "Use this window instead of the saved region, for this run only"},
       {"--json", "", "Print the summary as JSON"}},
      {"varve apply city.varve 101.osc.gz 102.osc.gz",
       "varve apply city.varve replication/ --strict --changes changed.jsonl",
       "varve apply city.varve minute.osc.gz --region monaco.poly"},
      run_apply,
      {"All files are applied in order, or none is.",
       "From a folder, only files newer than the store are applied; there need not be any."}};
}

}  // namespace varve::cli
