#pragma once

#include <string>
#include <vector>

#include "tools/cli/flags/command.h"
#include "tools/experiments/trials/trials.h"

namespace varve::cli {

/// Returns `parameters` followed by the store options, with the `compared` flags made repeatable.
std::vector<Parameter> with_compared_options(std::vector<Parameter> parameters,
                                             const std::vector<std::string>& compared);

/// Returns one configuration for each combination of the values of the `compared` flags. Invalid
/// combinations are left out with a warning, or throw if none is valid. With no such flag, returns
/// the default configuration alone. An option that no flag names is that of `others`.
std::vector<experiments::Configuration> configurations_from(
    const Arguments& arguments, const std::vector<std::string>& compared, Options others = {});

}  // namespace varve::cli
