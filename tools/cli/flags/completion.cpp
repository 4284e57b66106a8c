#include "tools/cli/flags/completion.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace varve::cli {
namespace {

constexpr std::string_view completion_functions =
#include "completion.bash.inc"
    ;

/// Returns what to complete for a parameter, as one of the keywords that completion.bash documents.
std::string offer_for(const Command& command, const Parameter& parameter) {
  const std::string& value = parameter.is_flag() ? parameter.value : parameter.name;
  if (value.empty()) return "switch";
  if (!parameter.choices.empty()) return fmt::format("words {}", fmt::join(parameter.choices, " "));
  if (value == "STORE" || value == "FOLDER" || value == "DESTINATION") return "folder";
  if (value.starts_with("FILE") || value == "CHANGE" || value == "REGION") return "file";
  if (value == "SHAPE") return "shape";
  if (parameter.name == "--index" || (command.name == "index drop" && value == "NAME"))
    return "index";
  return "text";
}

}  // namespace

std::string bash_completion(const std::vector<Command>& commands) {
  std::string names;
  std::string offers;
  for (const Command& command : commands) {
    names += fmt::format("  '{}'\n", command.name);
    int position = 0;
    for (const Parameter& parameter : command.parameters) {
      std::string place = parameter.name;
      if (!parameter.is_flag()) place = parameter.repeats ? "more" : std::to_string(++position);
      offers +=
          fmt::format("  ['{}/{}']='{}'\n", command.name, place, offer_for(command, parameter));
    }
  }
  return fmt::format("{}\ndeclare -ga _varve_commands=(\n{})\n\ndeclare -gA _varve_offers=(\n{})\n",
                     completion_functions, names, offers);
}

}  // namespace varve::cli
