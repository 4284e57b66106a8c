#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "varve/error.h"

// A `Command` declares its parameters as data. command_line.h parses the typed words against them
// into `Arguments`, and help.h, manual.h and completion.h generate the documentation from the same
// data. values.h converts single values. The other headers here turn groups of flags into options,
// queries and experiment configurations.

namespace varve::cli {

/// The command line is invalid. The program exits with status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Runs `work`, and turns an `invalid_argument` error into a `UsageError`. For library calls whose
/// arguments come from the command line.
template <class Work>
auto as_usage(const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::invalid_argument) throw UsageError(error.what());
    throw;
  }
}

/// A flag, or a positional argument if its name does not start with a dash.
struct Parameter {
  std::string name;
  std::string value;  ///< The placeholder for a flag's value in help; empty if it takes none.
  std::string help;
  bool repeats = false;
  bool is_optional = false;  ///< Only for the last positional argument.

  /// The values that shell completion offers. Others may be valid too.
  std::vector<std::string_view> choices = {};

  bool is_flag() const { return name.starts_with('-'); }
};

inline Parameter offering(std::vector<std::string_view> choices, Parameter parameter) {
  parameter.choices = std::move(choices);
  return parameter;
}

/// What was typed, by the name of its parameter.
struct Arguments {
  std::map<std::string, std::vector<std::string>> given;

  bool has(const std::string& name) const { return given.contains(name); }

  const std::string& one(const std::string& name) const { return given.at(name).front(); }

  std::vector<std::string> all(const std::string& name) const {
    return has(name) ? given.at(name) : std::vector<std::string>{};
  }
};

/// A command as data, from which its parser, help, manual and completion are made.
struct Command {
  std::string name;     ///< One word, or two.
  std::string summary;  ///< What the user can do with the command, in one line.
  std::vector<Parameter> parameters;
  std::vector<std::string> examples;
  std::function<void(const Arguments&)> run;
  std::vector<std::string> notes = {};  ///< Lines that help shows after the parameters.
};

inline Parameter store_parameter() { return {"STORE", "", "The folder of the store"}; }

}  // namespace varve::cli
