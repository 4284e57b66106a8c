#include "tools/cli/flags/configurations.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "tools/cli/flags/store_options.h"
#include "tools/cli/flags/values.h"
#include "tools/cli/terminal/output.h"

namespace varve::cli {
namespace {

using experiments::Configuration;

/// At a few seconds each, more configurations would take over an hour.
constexpr std::size_t max_configurations = 500;

/// Expands repeated flags into all combinations, each with at most one value for every compared
/// flag.
std::vector<Arguments> cross_product(const Arguments& arguments,
                                     const std::vector<std::string>& compared) {
  std::vector<Arguments> product = {arguments};
  for (const std::string& flag : compared) {
    const std::vector<std::string> values = arguments.all(flag);
    if (values.empty()) continue;
    if (product.size() * values.size() > max_configurations)
      throw UsageError(
          fmt::format("the flags give more than {} configurations", max_configurations));
    for (const std::string& value : values)
      options_from({{{flag, {value}}}});  // Throws for a value that is invalid by itself.
    for (Arguments& one : std::exchange(product, {})) {
      for (const std::string& value : values) {
        one.given[flag] = {value};
        product.push_back(one);
      }
    }
  }
  return product;
}

/// Returns a configuration with its name and flags set, but not its options.
Configuration named_by(const Arguments& arguments, const std::vector<std::string>& compared) {
  Configuration configuration;
  for (const std::string& flag : compared) {
    if (!arguments.has(flag)) continue;
    const std::string_view gap = configuration.name.empty() ? "" : " ";
    configuration.name += fmt::format("{}{}", gap, arguments.one(flag));
    configuration.flags += fmt::format("{}{} {}", gap, flag, shell_word(arguments.one(flag)));
  }
  if (configuration.name.empty()) configuration.name = "default";
  return configuration;
}

}  // namespace

std::vector<Parameter> with_compared_options(std::vector<Parameter> parameters,
                                             const std::vector<std::string>& compared) {
  parameters = with_store_options(std::move(parameters));
  for (Parameter& parameter : parameters) {
    if (std::ranges::count(compared, parameter.name) > 0) parameter.repeats = true;
    if (parameter.name == "--memory")
      parameter.help = "Memory for all write buffers (default: as much as gives 300 flushes)";
    if (parameter.name == "--max-dead-percent")
      parameter.help = "Merge a tree once over N% is dead space (default: 100, for never)";
  }
  return parameters;
}

std::vector<Configuration> configurations_from(const Arguments& arguments,
                                               const std::vector<std::string>& compared,
                                               Options others) {
  // Unless it is asked for, no merge for space changes the schedule of a policy.
  others.max_dead_percent = 100;
  std::vector<Configuration> configurations;
  std::vector<std::pair<std::string, UsageError>> refused;
  for (const Arguments& one : cross_product(arguments, compared)) {
    Configuration configuration = named_by(one, compared);
    try {
      configuration.options = options_from(one, others);
      if (std::ranges::count(configurations, configuration.options, &Configuration::options) == 0)
        configurations.push_back(configuration);
    } catch (const UsageError& error) {
      refused.emplace_back(configuration.name, error);
    }
  }
  if (configurations.empty()) throw UsageError(refused.front().second);
  for (const auto& [name, error] : refused)
    warn(fmt::format("{} is left out: {}", name, error.what()));
  return configurations;
}

}  // namespace varve::cli
