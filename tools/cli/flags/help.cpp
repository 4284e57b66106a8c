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

std::string_view examples_heading(const Command& command) {
  return command.examples.size() > 1 ? "Examples:" : "Example:";
}

std::string help(const Command& command) {
  std::string text = fmt::format("{}.\n\n{}\n", command.summary, examples_heading(command));
  for (const std::string& example : command.examples) text += fmt::format("  {}\n", example);
  text += fmt::format("\nUsage: {}\n\n", usage(command));
  std::size_t width = 0;
  for (const Parameter& parameter : command.parameters)
    width = std::max(width, label(parameter).size());
  for (const Parameter& parameter : command.parameters) {
    text += fmt::format("  {:{}}  {}\n", label(parameter), width, parameter.help);
  }
  if (!command.notes.empty()) text += '\n';
  for (const std::string& note : command.notes) text += note + '\n';
  return text;
}

std::string help(const std::vector<Command>& commands) {
  std::string text =
      "Load OSM, GeoJSON, CSV and GIS files into a store, then query, join and update them.\n"
      "A store is a folder; there is no server.\n\n"
      "To start:\n"
      "  varve ingest city.varve monaco.osm.pbf\n"
      "  varve query city.varve --where amenity=cafe -o cafes.html\n\n"
      "Usage: varve COMMAND ...\n\nCommands:\n";
  for (const Command& command : commands)
    text += fmt::format("  {:11} {}\n", command.name, command.summary);
  text += "\nAn example of each command:\n";
  for (const Command& command : commands) text += fmt::format("  {}\n", command.examples.front());
  return text +
         "\nvarve COMMAND --help shows the flags of a command, and varve --version the release.\n"
         "varve --manual prints the manual page, and varve --bash-completion a script for bash.\n";
}

}  // namespace varve::cli
