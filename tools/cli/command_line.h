#pragma once

#include <span>
#include <vector>

#include "tools/cli/command.h"

namespace varve::cli {

/// Runs the command that `words` name, or prints the help or the version that they ask for.
void dispatch(const std::vector<Command>& commands, std::span<char* const> words);

}  // namespace varve::cli
