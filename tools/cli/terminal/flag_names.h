#pragma once

#include <string>
#include <string_view>

namespace varve::cli {

/// Rewrites the option names in a library message as flags: `new_ids` becomes --new-ids.
std::string with_flag_names(std::string_view message);

}  // namespace varve::cli
