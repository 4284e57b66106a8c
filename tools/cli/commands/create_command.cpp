#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/store_options.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void run_create(const Arguments& arguments) {
  Database::create(arguments.one("STORE"), options_from(arguments)).close();
  tell("created " + arguments.one("STORE"));
}

}  // namespace

Command create_command() {
  return {
      "create",
      "Make an empty store in a new or empty folder",
      with_store_options({store_parameter()}),
      {"varve create city.varve", "varve create site.varve --planar 0,0,5000,5000 --memory 64MiB"},
      run_create};
}

}  // namespace varve::cli
