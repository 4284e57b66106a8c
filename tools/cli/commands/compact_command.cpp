#include "tools/cli/commands/commands.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void run_compact(const Arguments& arguments) {
  Database database = Database::open(arguments.one("STORE"));
  database.compact();
  database.close();
  tell("compacted " + arguments.one("STORE"));
}

}  // namespace

Command compact_command() {
  return {"compact",
          "Free the space of deleted and replaced features, by merging each tree into one run",
          {store_parameter()},
          {"varve compact city.varve"},
          run_compact};
}

}  // namespace varve::cli
