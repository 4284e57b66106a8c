#include "tools/cli/flags/manual.h"

#include <fmt/format.h>

#include "tools/cli/flags/help.h"
#include "varve/database.h"

namespace varve::cli {
namespace {

/// The fixed text of the page: a format string with the fields `version` and `commands`.
constexpr std::string_view manual_frame =
#include "manual.1.inc"
    ;

/// Escapes one line for roff, so that it is displayed, and can be copied, verbatim.
std::string roff_line(std::string_view text) {
  std::string line = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    switch (c) {
      case '\\':
        line += "\\e";
        break;
      case '-':
        line += "\\-";
        break;
      case '\'':
        line += "\\(aq";
        break;
      case '^':
        line += "\\(ha";
        break;
      default:
        line += c;
    }
  }
  return line;
}

std::string manual_section(const Command& command) {
  std::string text = fmt::format(".SS {}\n{}.\n.PP\n{}\n", roff_line(usage(command)),
                                 roff_line(command.summary), examples_heading(command));
  for (const std::string& example : command.examples)
    text += fmt::format(".IP\n{}\n", roff_line(example));
  for (const Parameter& parameter : command.parameters)
    text += fmt::format(".TP\n.B {}\n{}\n", roff_line(label(parameter)), roff_line(parameter.help));
  if (!command.notes.empty()) text += ".PP\n";
  for (const std::string& note : command.notes) text += roff_line(note) + '\n';
  return text;
}

}  // namespace

std::string manual_page(const std::vector<Command>& commands) {
  std::string sections;
  for (const Command& command : commands) sections += manual_section(command);
  return fmt::format(fmt::runtime(manual_frame), fmt::arg("version", version()),
                     fmt::arg("commands", sections));
}

}  // namespace varve::cli
