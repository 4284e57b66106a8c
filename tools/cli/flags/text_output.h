#pragma once

#include <string>

#include "tools/cli/flags/command.h"

namespace varve::cli {

/// Throws if `--count` or `--ids` would write plain text to a file that is named like an export,
/// or in place of one. Adding one of those flags to an earlier command must not lose its result.
void refuse_text_in_place_of_features(const Arguments& arguments, const std::string& path);

}  // namespace varve::cli
