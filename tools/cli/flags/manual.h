#pragma once

#include <string>
#include <vector>

#include "tools/cli/flags/command.h"

namespace varve::cli {

/// The page `varve(1)`, in the macros of `man`.
std::string manual_page(const std::vector<Command>& commands);

}  // namespace varve::cli
