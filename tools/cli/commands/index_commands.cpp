#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/store_options.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"
#include "varve/varve.h"

namespace varve::cli {
namespace {

void add(const Arguments& arguments) {
  const IndexDefinition index{arguments.one("NAME"), options_from(arguments).index,
                              conditions_of(arguments, "--where")};
  Database database = Database::open(arguments.one("STORE"));
  as_usage([&] { database.add_index(index); });
  const std::uint64_t features = database.count({.index = index.name});
  database.close();
  tell(fmt::format("added the index {}, of {}", index.name, counted(features, "feature")));
}

void drop(const Arguments& arguments) {
  Database database = Database::open(arguments.one("STORE"));
  database.drop_index(arguments.one("NAME"));
  database.close();
  tell("dropped the index " + arguments.one("NAME"));
}

void print_indexes_json(const std::vector<IndexDefinition>& indexes) {
  std::vector<std::string> objects;
  objects.reserve(indexes.size());
  for (const auto& [name, given, where] : indexes) {
    const IndexOptions options = settled(given);
    objects.push_back(fmt::format(
        R"({{"name":{},"policy":{},"comparator":{},"partitioner":{},"maintenance":{},"structure":{},"where":{}}})",
        json_string(name), json_string(options.policy), json_string(options.comparator),
        json_string(options.partitioner), json_string(options.maintenance),
        json_string(options.structure), as_json(where)));
  }
  print(fmt::format("{{\"indexes\":[{}]}}\n", fmt::join(objects, ",")));
}

void list(const Arguments& arguments) {
  const std::vector<IndexDefinition> indexes =
      Database::open_read_only(arguments.one("STORE")).indexes();
  if (arguments.has("--json")) return print_indexes_json(indexes);
  for (const IndexDefinition& index : indexes) {
    print(fmt::format("{}\t{}{}\n", index.name, spelled_as_flags(index.options),
                      spelled(index.where)));
  }
}

}  // namespace

Command index_add_command() {
  return {"index add",
          "Add a spatial index, over all features or only those with a property",
          with_index_options(
              {store_parameter(),
               {"NAME", "", "A name for the index, to use with query --index"},
               {"--where", "KEY[=VALUE]", "Index only the features with this property", true}}),
          {"varve index add city.varve cafes --where amenity=cafe",
           "varve index add city.varve curve --structure btree --comparator zorder"},
          add};
}

Command index_drop_command() {
  return {"index drop",
          "Remove a spatial index, except the index named default",
          {store_parameter(), {"NAME", "", "The name of the index"}},
          {"varve index drop city.varve cafes"},
          drop};
}

Command index_list_command() {
  return {"index list",
          "List a store's spatial indexes and their options",
          {store_parameter(), {"--json", "", "Print JSON"}},
          {"varve index list city.varve"},
          list};
}

}  // namespace varve::cli
