#pragma once

#include <span>
#include <vector>

#include "tools/cli/flags/command.h"

namespace varve::cli {

/// Runs the command that `words` name, or prints the help, version, manual or completion script.
void dispatch(const std::vector<Command>& commands, std::span<char* const> words);

}  // namespace varve::cli
