#pragma once

#include <string>
#include <string_view>

namespace varve::cli {

/// The library's messages name its options as `new_ids`. This names them as --new-ids.
std::string with_flag_names(std::string_view message);

}  // namespace varve::cli
