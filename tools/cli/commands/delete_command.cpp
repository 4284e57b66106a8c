#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/query_flags.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void tell_deleted(std::uint64_t features, const Arguments& arguments) {
  tell((arguments.has("--dry-run") ? "would delete " : "deleted ") + counted(features, "feature"));
}

/// A dry run takes no lock, and so works beside a writer.
Database open_for(const Arguments& arguments) {
  const std::string& store = arguments.one("STORE");
  return arguments.has("--dry-run") ? Database::open_read_only(store) : Database::open(store);
}

void delete_matching(const Arguments& arguments) {
  const Query query = query_from(arguments);
  const auto is_given = [&](const char* flag) { return arguments.has(flag); };
  if (std::ranges::none_of(std::array{"--bbox", "--geometry", "--geometry-of", "--near", "--where",
                                      "--filter", "--type"},
                           is_given)) {
    throw UsageError(
        "ID is missing; give ids, or a condition such as --bbox, --where or --filter. To delete "
        "every feature, write --filter TRUE");
  }
  Database database = open_for(arguments);
  check_query(database, query);
  if (!arguments.has("--dry-run") && !database.hints(query).empty())
    throw UsageError("nothing was deleted, since the filter seems to lack quotes");
  const std::uint64_t features =
      arguments.has("--dry-run") ? database.count(query) : database.erase_matching(query);
  database.close();
  tell_deleted(features, arguments);
}

void run_delete(const Arguments& arguments) {
  if (!arguments.has("ID")) return delete_matching(arguments);
  for (const auto& [name, values] : arguments.given) {
    if (name.starts_with("--") && name != "--dry-run")
      throw UsageError(fmt::format("delete takes ids or a query, and got both ids and {}", name));
  }
  const std::vector<std::string> ids = ids_of(arguments);
  Database database = open_for(arguments);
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
  if (!arguments.has("--dry-run")) database.write(batch);
  database.close();
  tell_deleted(batch.size(), arguments);
}

}  // namespace

Command delete_command() {
  return {
      "delete",
      "Remove features by id, or all features that match a query",
      with_query_flags(
          {store_parameter(),
           {"ID", "", "A feature's id; - reads ids from standard input, one a line", true, true},
           {"--dry-run", "", "Only count the features that would be deleted"}}),
      {"varve delete city.varve w4227208 park-1",
       "varve delete city.varve --where amenity=bench --dry-run",
       "varve delete city.varve - < ids.txt"},
      run_delete,
      {"A missing id gets a warning, and is not a failure.",
       "A query needs a condition; to delete every feature, write --filter TRUE.",
       "With --geometry-of, the feature that gives the shape may match and be deleted too."}};
}

}  // namespace varve::cli
