#include "tools/cli/store_options.h"

#include <fmt/core.h>

#include <functional>

#include "tools/cli/values.h"
#include "varve/error.h"

namespace varve::cli {
namespace {

struct StoreOption {
  Parameter parameter;
  std::function<void(Options&, const Arguments&, const std::string& flag)> set;
  std::function<std::string(const Options&)> spell;  ///< Empty if the option is not set.
};

std::vector<StoreOption> store_options() {
  return {
      {{"--memory", "SIZE", "Memory for all write buffers, from 16KiB"},
       [](Options& options, const Arguments& given, const std::string& flag) {
         options.memory = size_of(given, flag);
       },
       [](const Options& options) { return spelled_size(options.memory); }},
      {{"--planar", "EXTENT", "Cartesian coordinates, mostly within XMIN,YMIN,XMAX,YMAX"},
       [](Options& options, const Arguments& given, const std::string& flag) {
         options.planar = box_of(given, flag, "XMIN,YMIN,XMAX,YMAX");
       },
       [](const Options& options) { return options.planar ? spelled(*options.planar) : ""; }},
      {{"--primary-policy", "SPEC", "Merge policy of the features"},
       [](Options& options, const Arguments& given, const std::string& flag) {
         options.primary_policy = given.one(flag);
       },
       [](const Options& options) { return options.primary_policy; }},
      {{"--policy", "SPEC", "Merge policy of the spatial index"},
       [](Options& options, const Arguments& given, const std::string& flag) {
         options.index.policy = given.one(flag);
       },
       [](const Options& options) { return options.index.policy; }},
  };
}

}  // namespace

std::vector<Parameter> with_store_options(std::vector<Parameter> parameters) {
  for (StoreOption& option : store_options()) {
    const std::string fallback = option.spell({});
    if (!fallback.empty()) option.parameter.help += fmt::format(" (default: {})", fallback);
    parameters.push_back(option.parameter);
  }
  return parameters;
}

Options options_from(const Arguments& arguments, Options options) {
  for (const StoreOption& option : store_options()) {
    const std::string& flag = option.parameter.name;
    if (!arguments.has(flag)) continue;
    option.set(options, arguments, flag);
    try {
      options = options.normalized();
    } catch (const Error& error) {
      throw UsageError(fmt::format("{}: {}", flag, error.what()));
    }
  }
  return options;
}

void require_same_options(const Arguments& arguments, const Options& saved) {
  const Options wanted = options_from(arguments, saved);
  for (const StoreOption& option : store_options()) {
    const std::string& flag = option.parameter.name;
    const std::string had = option.spell(saved);
    if (had == option.spell(wanted)) continue;
    throw Error(ErrorCode::invalid_argument,
                fmt::format("{} was created {}, which is different from {} {}; a store keeps its "
                            "options, so leave the flag out",
                            arguments.one("STORE"),
                            had.empty() ? "without " + flag : fmt::format("with {} {}", flag, had),
                            flag, arguments.one(flag)));
  }
}

}  // namespace varve::cli
