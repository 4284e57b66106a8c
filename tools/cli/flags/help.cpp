#include "tools/cli/flags/help.h"

#include <fmt/core.h>

#include <algorithm>

namespace varve::cli {

std::string label(const Parameter& parameter) {
  return parameter.name + (parameter.value.empty() ? "" : " " + parameter.value) +
         (parameter.repeats ? "..." : "");
}

std::string usage(const Command& command) {
  std::string text = "varve " + command.name;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.is_flag()) continue;
    text += parameter.is_optional ? " [" + label(parameter) + "]" : " " + label(parameter);
  }
  return std::ranges::any_of(command.parameters, &Parameter::is_flag) ? text + " [flags]" : text;
}

std::string help(const Command& command) {
  std::string text = fmt::format("{}.\n\nUsage: {}\n\n", command.summary, usage(command));
  std::size_t width = 0;
  for (const Parameter& parameter : command.parameters)
    width = std::max(width, label(parameter).size());
  for (const Parameter& parameter : command.parameters) {
    text += fmt::format("  {:{}}  {}\n", label(parameter), width, parameter.help);
  }
  text += command.examples.size() > 1 ? "\nExamples:\n" : "\nExample:\n";
  for (const std::string& example : command.examples) text += fmt::format("  {}\n", example);
  return text;
}

std::string help(const std::vector<Command>& commands) {
  std::string text =
      "varve is an embedded spatial database.\n\nUsage: varve COMMAND ...\n\nCommands:\n";
  for (const Command& command : commands)
    text += fmt::format("  {:11} {}\n", command.name, command.summary);
  text += "\nExamples:\n";
  for (const Command& command : commands) text += fmt::format("  {}\n", command.examples.front());
  return text +
         "\nvarve COMMAND --help shows the flags of a command, and varve --version the release.\n"
         "varve --manual prints the manual page, and varve --bash-completion a script for bash.\n";
}

}  // namespace varve::cli
