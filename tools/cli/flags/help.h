#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/cli/flags/command.h"

namespace varve::cli {

/// Such as `--where KEY[=VALUE]...`.
std::string label(const Parameter& parameter);

/// One line, such as `varve get STORE ID...`.
std::string usage(const Command& command);

std::string_view examples_heading(const Command& command);

std::string help(const Command& command);
std::string help(const std::vector<Command>& commands);

}  // namespace varve::cli
