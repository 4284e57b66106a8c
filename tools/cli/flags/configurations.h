#pragma once

#include <string>
#include <vector>

#include "tools/cli/flags/command.h"
#include "tools/experiments/trials/trials.h"

namespace varve::cli {

/// `parameters`, and then the store options, of which the `compared` flags may be repeated.
std::vector<Parameter> with_compared_options(std::vector<Parameter> parameters,
                                             const std::vector<std::string>& compared);

/// One for each way to take a value of each `compared` flag that was given. Those that make no
/// sense are left out with a warning. With no such flag, the one configuration is a store's
/// default.
std::vector<experiments::Configuration> configurations_from(
    const Arguments& arguments, const std::vector<std::string>& compared);

}  // namespace varve::cli
