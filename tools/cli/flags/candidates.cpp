#include "tools/cli/flags/candidates.h"

#include <algorithm>

#include "tools/cli/flags/configurations.h"
#include "tools/cli/flags/store_options.h"
#include "tools/cli/flags/values.h"

namespace varve::cli {
namespace {

using experiments::Candidates;
using experiments::Configuration;

bool names_configurations(const Arguments& arguments) {
  return std::ranges::any_of(flags_that_compare_compares(),
                             [&](const std::string& flag) { return arguments.has(flag); });
}

std::vector<Configuration> settled_product(const Arguments& arguments,
                                           const std::optional<Options>& saved) {
  std::vector<Configuration> all =
      configurations_from(arguments, flags_that_compare_compares(), saved.value_or(Options{}));
  for (Configuration& one : all) one.options.index = settled(one.options.index);
  return all;
}

std::vector<Configuration> those_of_the_thesis(Arguments arguments,
                                               const std::optional<Options>& saved) {
  arguments.given["--comparator"] = {"hilbert", "simple"};
  arguments.given["--policy"] = {"binomial:k=4", "binomial:k=10", "tiered:b=4", "tiered:b=10",
                                 "concurrent"};
  if (saved && !saved->index.partitioner.empty() && saved->index.partitioner != "none")
    arguments.given["--partitioner"] = {"none"};
  std::vector<Configuration> all = settled_product(arguments, saved);
  arguments.given["--policy"] = {"leveled"};
  if (saved && saved->index.structure == "btree") {
    arguments.given["--partitioner"] = {"size"};
  } else {
    arguments.given["--partitioner"] = {"size", "str", "rstar-grove"};
  }
  std::ranges::move(settled_product(arguments, saved), std::back_inserter(all));
  return all;
}

/// Returns the position of the configuration with these index options, which is added if it is new.
std::size_t position_with(Candidates& candidates, Arguments arguments,
                          const std::optional<Options>& saved, const IndexOptions& index) {
  const IndexOptions own = saved.value_or(Options{}).index;
  for (const std::string& flag : flags_that_compare_compares()) arguments.given.erase(flag);
  arguments.given["--policy"] = {index.policy};
  arguments.given["--comparator"] = {index.comparator};
  if (index.partitioner != own.partitioner) arguments.given["--partitioner"] = {index.partitioner};
  if (index.maintenance != own.maintenance) arguments.given["--maintenance"] = {index.maintenance};
  if (index.structure != own.structure) arguments.given["--structure"] = {index.structure};
  const Configuration wanted = settled_product(arguments, saved).front();
  const auto found = std::ranges::find(candidates.all, wanted.options, &Configuration::options);
  const auto position = static_cast<std::size_t>(found - candidates.all.begin());
  if (found == candidates.all.end()) candidates.all.push_back(wanted);
  return position;
}

}  // namespace

std::vector<std::string> flags_that_compare_compares() {
  return {"--policy", "--comparator", "--partitioner", "--maintenance", "--structure"};
}

Candidates candidates_from(const Arguments& arguments, const std::optional<Options>& saved) {
  Candidates candidates{names_configurations(arguments) ? settled_product(arguments, saved)
                                                        : those_of_the_thesis(arguments, saved)};
  candidates.asked = candidates.all.size();
  candidates.baseline =
      position_with(candidates, arguments, saved, saved.value_or(Options{}).index);
  if (candidates.baseline == candidates.asked)
    candidates.all.back().name = saved ? "the store's own" : "defaults";
  return candidates;
}

void add_references(Candidates& candidates, const Arguments& arguments,
                    const std::optional<Options>& saved, bool fits_one_flush) {
  const IndexOptions own = saved.value_or(Options{}).index;
  if (fits_one_flush && !has_more_writes(arguments)) {
    for (std::size_t i = 0; i < candidates.asked; ++i) {
      IndexOptions index = candidates.all[i].options.index;
      index.policy = own.policy;
      index.partitioner = own.partitioner;
      // A B+-tree takes only some partitioners.
      if (index.structure == own.structure || own.partitioner.empty())
        position_with(candidates, arguments, saved, index);
    }
  }
  if (arguments.has("--updates") && share_of(arguments, "--updates") > 0 &&
      !names_configurations(arguments)) {
    IndexOptions index = own;
    index.maintenance = own.maintenance == "lazy" ? "eager" : "lazy";
    position_with(candidates, arguments, saved, index);
    index.policy = "tiered:b=10";
    position_with(candidates, arguments, saved, index);
  }
}

bool has_more_writes(const Arguments& arguments) {
  return arguments.has("--reads") || arguments.has("--updates");
}

}  // namespace varve::cli
