#include <fmt/format.h>

#include <algorithm>

#include "tools/cli/commands/commands.h"
#include "tools/cli/flags/query_flags.h"
#include "tools/cli/terminal/output.h"

namespace varve::cli {
namespace {

void print_tags_json(const std::vector<TagCount>& counts, bool are_values) {
  print(are_values ? R"({"values":[)" : R"({"tags":[)");
  for (const TagCount& tag : counts) {
    print(fmt::format(R"({}{{"{}":{},"count":{}}})", &tag == counts.data() ? "" : ",",
                      are_values ? "value" : "key", json_string(tag.text), tag.count));
  }
  print("]}\n");
}

/// Text that would not show as itself on one line is printed as a JSON string.
void print_tags_text(const std::vector<TagCount>& counts) {
  const std::size_t width = counts.empty() ? 0 : fmt::formatted_size("{}", counts.front().count);
  for (const auto& [text, count] : counts) {
    const bool is_plain = !text.empty() && text.front() != '"' &&
                          std::ranges::none_of(text, [](unsigned char c) { return c < ' '; });
    print(fmt::format("{:{}}\t{}\n", count, width, is_plain ? text : json_string(text)));
  }
}

void run_tags(const Arguments& arguments) {
  const Query query = query_from(arguments);
  const Database database = Database::open_read_only(arguments.one("STORE"));
  check_query(database, query);
  const bool has_key = arguments.has("KEY");
  const std::vector<TagCount> counts =
      has_key ? database.tag_values(arguments.one("KEY"), query) : database.tags(query);
  arguments.has("--json") ? print_tags_json(counts, has_key) : print_tags_text(counts);
}

}  // namespace

Command tags_command() {
  std::vector<Parameter> parameters =
      with_query_flags({store_parameter(),
                        {"KEY", "", "Count the values of this key", false, true},
                        {"--json", "", "Print JSON"}});
  std::ranges::find(parameters, "--limit", &Parameter::name)->help =
      "Print only the N most frequent keys or values";
  return {"tags",
          "Count the keys of features, or the values of one key, most frequent first",
          std::move(parameters),
          {"varve tags city.varve --limit 10",
           "varve tags city.varve cuisine --where amenity=restaurant",
           "varve tags city.varve amenity --near 7.42,43.73 --radius 500 --json"},
          run_tags,
          {"Nulls are not counted, and the number 2 and the text \"2\" are one value.",
           "All distinct keys or values are held in memory."}};
}

}  // namespace varve::cli
