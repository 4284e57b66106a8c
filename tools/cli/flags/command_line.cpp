#include "tools/cli/flags/command_line.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <utility>

#include "tools/cli/flags/completion.h"
#include "tools/cli/flags/help.h"
#include "tools/cli/flags/manual.h"
#include "tools/cli/terminal/output.h"
#include "varve/database.h"

namespace varve::cli {
namespace {

bool asks_for_help(std::string_view word) { return word == "--help" || word == "-h"; }

/// A lone dash means standard input, and a dash before a digit is a minus sign.
bool looks_like_flag(std::string_view word) {
  return word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9');
}

[[noreturn]] void refuse_flag(const Command& command, std::string_view word) {
  std::vector<std::string> flags;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.is_flag()) flags.push_back(parameter.name);
  }
  flags.emplace_back("--help");
  throw UsageError(
      fmt::format("{} has no flag {}; it has {}", command.name, word, fmt::join(flags, ", ")));
}

/// Parses the flags into `arguments`, and returns the remaining words. CLI11 is not told about the
/// positional parameters, since it would parse an id such as `[a,b]` as a list.
std::vector<std::string> take_flags(const Command& command, std::vector<std::string> words,
                                    Arguments& arguments) {
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();
  for (const Parameter& parameter : command.parameters) {
    if (!parameter.is_flag()) continue;
    if (parameter.value.empty()) {
      app.add_flag(parameter.name)->disable_flag_override();
    } else {
      app.add_option(parameter.name)->take_all();
    }
  }
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::ArgumentMismatch& error) {
    const std::string_view cause = error.what();
    if (!cause.ends_with("missing"))
      throw UsageError(fmt::format("--{} takes no value", cause.substr(0, cause.find(' '))));
    throw UsageError(fmt::format("{} needs a value", cause.substr(0, cause.find(':'))));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  for (const Parameter& parameter : command.parameters) {
    if (!parameter.is_flag() || app.count(parameter.name) == 0) continue;
    if (app.count(parameter.name) > 1 && !parameter.repeats)
      throw UsageError(fmt::format("{} is given twice", parameter.name));
    if (!parameter.value.empty() && app.get_option(parameter.name)->results().front().empty()) {
      throw UsageError(fmt::format("{} needs a value", parameter.name));
    }
    arguments.given[parameter.name] = app.get_option(parameter.name)->results();
  }
  return app.remaining();
}

Arguments parse(const Command& command, std::span<char* const> words) {
  const auto end_of_flags = std::ranges::find(words, std::string_view("--"));
  Arguments arguments;
  std::vector<std::string> rest = take_flags(command, {words.begin(), end_of_flags}, arguments);
  if (const auto flag = std::ranges::find_if(rest, looks_like_flag); flag != rest.end())
    refuse_flag(command, *flag);
  if (end_of_flags != words.end()) rest.insert(rest.end(), end_of_flags + 1, words.end());

  auto next = rest.begin();
  for (const Parameter& parameter : command.parameters) {
    if (parameter.is_flag() || (parameter.is_optional && next == rest.end())) continue;
    if (next == rest.end())
      throw UsageError(fmt::format("{} is missing; usage: {}", parameter.name, usage(command)));
    const auto end = parameter.repeats ? rest.end() : next + 1;
    arguments.given[parameter.name].assign(std::exchange(next, end), end);
  }
  if (next != rest.end())
    throw UsageError(
        fmt::format("'{}' is one argument too many; usage: {}", *next, usage(command)));
  return arguments;
}

[[noreturn]] void refuse_command(const std::vector<Command>& commands, std::string_view name) {
  std::vector<std::string_view> names;
  names.reserve(commands.size());
  for (const Command& command : commands) names.push_back(command.name);
  const std::string cause =
      name.empty() ? "no command was given" : fmt::format("there is no command '{}'", name);
  throw UsageError(
      fmt::format("{}; choose from: {} (see varve --help)", cause, fmt::join(names, ", ")));
}

/// Handles words that name no command. If `first` names a group such as `index`, prints the group's
/// help or throws with its commands. Otherwise throws with all commands.
void explain_group(std::vector<Command> commands, const std::string& first,
                   const std::string& second, bool wants_help) {
  const auto is_in_group = [&](const Command& command) {
    return command.name.starts_with(first + ' ');
  };
  if (std::ranges::none_of(commands, is_in_group)) refuse_command(commands, first);
  std::erase_if(commands, std::not_fn(is_in_group));
  if (!wants_help) refuse_command(commands, second.empty() ? first : first + ' ' + second);
  for (const Command& command : commands)
    print(help(command) + (&command == &commands.back() ? "" : "\n"));
}

}  // namespace

void dispatch(const std::vector<Command>& commands, std::span<char* const> words) {
  const auto word = [&](std::size_t i) { return std::string(i < words.size() ? words[i] : ""); };
  if (word(0) == "--version") return print(fmt::format("varve {}\n", version()));
  if (word(0) == "--manual") return print(manual_page(commands));
  if (word(0) == "--bash-completion") return print(bash_completion(commands));
  const bool starts_with_help = word(0) == "help" || asks_for_help(word(0));
  const bool wants_help =
      starts_with_help ||
      std::any_of(words.begin(), std::ranges::find(words, std::string_view("--")), asks_for_help);
  if (starts_with_help) words = words.subspan(1);
  if (wants_help && words.empty()) return print(help(commands));

  for (const Command& command : commands) {
    const std::size_t length = command.name == word(0) ? 1 : 2;
    if (length == 2 && command.name != word(0) + ' ' + word(1)) continue;
    return wants_help ? print(help(command)) : command.run(parse(command, words.subspan(length)));
  }
  explain_group(commands, word(0), word(1), wants_help);
}

}  // namespace varve::cli
