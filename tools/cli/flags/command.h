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

namespace varve::cli {

/// The command line makes no sense: exit status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Runs work in which an argument that the library refuses is one that was typed.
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
  std::string value;  ///< What help calls a flag's value; empty if it takes none.
  std::string help;
  bool repeats = false;
  bool is_optional = false;  ///< Of the last positional argument.

  /// The values that a shell offers. Others may be valid too.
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
  std::string name;  ///< One word, or two.
  std::string summary;
  std::vector<Parameter> parameters;
  std::vector<std::string> examples;
  std::function<void(const Arguments&)> run;
};

inline Parameter store_parameter() { return {"STORE", "", "The folder of the store"}; }

}  // namespace varve::cli
