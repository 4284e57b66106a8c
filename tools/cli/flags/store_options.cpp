#include "tools/cli/flags/store_options.h"

#include <fmt/core.h>

#include <functional>

#include "core/policies/registry.h"
#include "tools/cli/flags/values.h"
#include "varve/error.h"

namespace varve::cli {
namespace {

struct StoreOption {
  Parameter parameter;
  std::function<void(Options&, const Arguments&, const std::string& flag)> set;
  std::function<std::string(const Options&)> spell;  ///< Empty if the option is not set.
};

StoreOption index_option(Parameter parameter, std::string IndexOptions::* member) {
  return {std::move(parameter),
          [member](Options& options, const Arguments& given, const std::string& flag) {
            options.index.*member = given.one(flag);
          },
          [member](const Options& options) { return options.index.*member; }};
}

StoreOption text_option(Parameter parameter, std::string Options::* member) {
  return {std::move(parameter),
          [member](Options& options, const Arguments& given, const std::string& flag) {
            options.*member = given.one(flag);
          },
          [member](const Options& options) { return options.*member; }};
}

StoreOption size_option(Parameter parameter, std::uint64_t Options::* member) {
  return {std::move(parameter),
          [member](Options& options, const Arguments& given, const std::string& flag) {
            options.*member = size_of(given, flag);
          },
          [member](const Options& options) { return spelled_size(options.*member); }};
}

std::vector<StoreOption> index_options() {
  return {index_option(offering(core::policy_names(),
                                {"--policy", "SPEC", "The merge policy of the spatial index"}),
                       &IndexOptions::policy),
          index_option(offering({"hilbert", "zorder", "simple"},
                                {"--comparator", "NAME",
                                 "The order of index entries: hilbert, zorder or simple"}),
                       &IndexOptions::comparator),
          index_option(offering({"size", "str", "rstar-grove", "none"},
                                {"--partitioner", "NAME",
                                 "How index runs are split: size, str, rstar-grove or none "
                                 "(default: size if leveled)"}),
                       &IndexOptions::partitioner),
          index_option(offering({"eager", "lazy"},
                                {"--maintenance", "NAME",
                                 "When outdated index entries are removed: eager or lazy"}),
                       &IndexOptions::maintenance),
          index_option(offering({"rtree", "btree"},
                                {"--structure", "NAME", "The kind of index: rtree or btree"}),
                       &IndexOptions::structure)};
}

std::vector<StoreOption> store_options() {
  std::vector<StoreOption> all = index_options();
  all.insert(
      all.begin(),
      {size_option({"--memory", "SIZE", "Memory for all write buffers, 16KiB to 256GiB"},
                   &Options::memory),
       {{"--planar", "EXTENT",
         "Use Cartesian coordinates, expected mostly within XMIN,YMIN,XMAX,YMAX"},
        [](Options& options, const Arguments& given, const std::string& flag) {
          options.planar = box_of(given, flag, "XMIN,YMIN,XMAX,YMAX");
        },
        [](const Options& options) { return options.planar ? spelled(*options.planar) : ""; }},
       text_option(offering(core::policy_names(),
                            {"--primary-policy", "SPEC", "The merge policy of the feature tree"}),
                   &Options::primary_policy),
       text_option(
           offering({"none", "size", "local-range", "global-range"},
                    {"--primary-partitioner", "NAME",
                     "How feature runs are split: none, size, local-range or global-range"}),
           &Options::primary_partitioner),
       text_option(offering({"greedy", "fair", "single", "gear"},
                            {"--scheduler", "NAME",
                             "Which merges run first: greedy, fair, single or gear"}),
                   &Options::scheduler),
       text_option(
           offering({"global", "level"}, {"--component-limit", "NAME",
                                          "Which limit makes writers wait: global or level"}),
           &Options::component_limit),
       size_option({"--io-rate", "SIZE",
                    "Limit flushes and merges to SIZE a second, from 64KiB; 0 for no limit"},
                   &Options::io_rate),
       {{"--max-dead-percent", "N", "Merge a tree once over N% is dead space; 100 for never"},
        [](Options& options, const Arguments& given, const std::string& flag) {
          options.max_dead_percent = static_cast<std::uint32_t>(
              std::min<std::uint64_t>(count_of(given, flag), UINT32_MAX));
        },
        [](const Options& options) { return std::to_string(options.max_dead_percent); }},
       {offering({"on", "off"},
                 {"--tag-index", "on|off", "Index the properties, so that --where needs no scan"}),
        [](Options& options, const Arguments& given, const std::string& flag) {
          const std::string& word = given.one(flag);
          if (word != "on" && word != "off")
            throw Error(ErrorCode::invalid_argument,
                        fmt::format("'{}' is neither on nor off", word));
          options.tag_index = word == "on";
        },
        [](const Options& options) { return options.tag_index ? "on" : "off"; }}});
  return all;
}

std::vector<Parameter> with(std::vector<Parameter> parameters, std::vector<StoreOption> options) {
  for (StoreOption& option : options) {
    const std::string fallback = option.spell({});
    if (!fallback.empty()) option.parameter.help += fmt::format(" (default: {})", fallback);
    parameters.push_back(option.parameter);
  }
  return parameters;
}

Options with_settled_index(Options options) {
  options.index = settled(options.index);
  return options;
}

}  // namespace

IndexOptions settled(IndexOptions index) {
  if (index.partitioner.empty())
    index.partitioner = core::make_policy(index.policy)->has_levels() ? "size" : "none";
  return index;
}

std::vector<Parameter> with_store_options(std::vector<Parameter> parameters) {
  return with(std::move(parameters), store_options());
}

std::vector<Parameter> with_index_options(std::vector<Parameter> parameters) {
  return with(std::move(parameters), index_options());
}

Options options_from(const Arguments& arguments, Options options) {
  std::string flag;  // Each flag is validated alone first, so that an error can name it.
  try {
    for (const StoreOption& option : store_options()) {
      flag = option.parameter.name;
      if (!arguments.has(flag)) continue;
      Options alone;
      option.set(alone, arguments, flag);
      alone.normalized();
      option.set(options, arguments, flag);
    }
    // Only the partitioners can conflict with other options, so they get the blame.
    const auto named = [&](const std::string& name) {
      return arguments.has(name) ? name : "the store's saved " + name;
    };
    flag = named("--partitioner");
    Options{.index = options.index}.normalized();
    flag = named("--primary-partitioner");
    return options.normalized();
  } catch (const Error& error) {
    throw UsageError(fmt::format("{}: {}", flag, error.what()));
  }
}

void require_same_options(const Arguments& arguments, const Options& saved) {
  const Options given = with_settled_index(options_from(arguments));
  for (const StoreOption& option : store_options()) {
    const std::string& flag = option.parameter.name;
    const std::string had = option.spell(with_settled_index(saved));
    if (!arguments.has(flag) || had == option.spell(given)) continue;
    throw Error(ErrorCode::invalid_argument,
                fmt::format("{} is kept {}, which is different from {} {}; leave the flag out, or "
                            "change the store with varve configure",
                            arguments.one("STORE"),
                            had.empty() ? "without " + flag : fmt::format("with {} {}", flag, had),
                            flag, arguments.one(flag)));
  }
}

std::string spelled_as_flags(const IndexOptions& index) {
  std::string flags;
  for (const StoreOption& option : index_options()) {
    flags += fmt::format("{}{} {}", flags.empty() ? "" : " ", option.parameter.name,
                         option.spell({.index = settled(index)}));
  }
  return flags;
}

}  // namespace varve::cli
