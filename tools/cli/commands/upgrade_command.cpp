#include <fmt/core.h>

#include "tools/cli/commands/commands.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void run_upgrade(const Arguments& arguments) {
  const std::string& store = arguments.one("STORE");
  Database database = Database::open(store);
  const bool was_older = database.upgrade();
  const std::uint32_t version = database.stats().format_version;
  database.close();
  tell(was_older ? fmt::format("upgraded {} to format version {}", store, version)
                 : fmt::format("{} has the newest format version, {}; nothing was changed", store,
                               version));
}

}  // namespace

Command upgrade_command() {
  return {"upgrade",
          "Upgrade a store to the newest file format, which earlier releases cannot open",
          {store_parameter()},
          {"varve upgrade city.varve"},
          run_upgrade};
}

}  // namespace varve::cli
