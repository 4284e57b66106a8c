#pragma once

#include <span>
#include <vector>

#include "tools/cli/flags/command.h"

namespace varve::cli {

/// Runs the command that `words` name, or prints what they ask for about the program itself.
void dispatch(const std::vector<Command>& commands, std::span<char* const> words);

}  // namespace varve::cli
