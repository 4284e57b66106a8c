#pragma once

#include <string>
#include <vector>

#include "tools/cli/flags/command.h"

namespace varve::cli {

/// A script for bash to source. It needs nothing of the package bash-completion.
std::string bash_completion(const std::vector<Command>& commands);

}  // namespace varve::cli
