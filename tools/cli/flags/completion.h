#pragma once

#include <string>
#include <vector>

#include "tools/cli/flags/command.h"

namespace varve::cli {

/// A script for bash to source. It does not depend on the bash-completion package.
std::string bash_completion(const std::vector<Command>& commands);

}  // namespace varve::cli
