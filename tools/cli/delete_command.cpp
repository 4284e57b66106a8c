#include <fmt/core.h>

#include <unordered_set>

#include "tools/cli/command.h"
#include "tools/cli/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void run_delete(const Arguments& arguments) {
  Database database = Database::open(arguments.one("STORE"));
  WriteBatch batch;
  std::unordered_set<Id> seen;
  for (const std::string& id : arguments.all("ID")) {
    if (!seen.insert(id).second) continue;
    if (database.get(id)) {
      batch.erase(id);
    } else {
      warn(fmt::format("{} has no feature '{}'", arguments.one("STORE"), id));
    }
  }
  database.write(batch);
  database.close();
  tell("deleted " + counted(batch.size(), "feature"));
}

}  // namespace

Command delete_command() {
  return {"delete",
          "Remove features by id",
          {store_parameter(), {"ID", "", "An id that the store lacks gets a warning", true}},
          {"varve delete city.varve w4227208 park-1"},
          run_delete};
}

}  // namespace varve::cli
