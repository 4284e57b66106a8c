#include <fmt/core.h>

#include <unordered_set>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void run_delete(const Arguments& arguments) {
  const std::vector<std::string> ids = ids_of(arguments);
  Database database = Database::open(arguments.one("STORE"));
  WriteBatch batch;
  std::unordered_set<Id> seen;
  for (const std::string& id : ids) {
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
          {store_parameter(),
           {"ID", "",
            "One that the store lacks gets a warning; - reads one from each line of standard input",
            true}},
          {"varve delete city.varve w4227208 park-1",
           "varve query city.varve --where amenity=bench --ids | varve delete city.varve -"},
          run_delete};
}

}  // namespace varve::cli
