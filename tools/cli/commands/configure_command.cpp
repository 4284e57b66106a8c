#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/store_options.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void run_configure(const Arguments& arguments) {
  if (arguments.given.size() == 1)
    throw UsageError("configure needs an option to change; see varve configure --help");
  Database database = Database::open(arguments.one("STORE"));
  database.configure(options_from(arguments, database.options()));
  database.close();
  tell("configured " + arguments.one("STORE"));
}

}  // namespace

Command configure_command() {
  return {"configure",
          "Change a store's saved options",
          with_store_options({store_parameter()}),
          {"varve configure city.varve --policy leveled --partitioner str",
           "varve configure city.varve --maintenance lazy --memory 1GiB"},
          run_configure,
          {"An option that you leave out keeps its saved value, whatever its default.",
           "Changing --tag-index rewrites the features. A store stays geographic or planar."}};
}

}  // namespace varve::cli
