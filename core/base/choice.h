#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace varve::core {

/// Returns the position of `given` in `names`. If it is absent, throws `invalid_argument` with a
/// message that lists the names and calls the setting `what`.
std::size_t choice_of(std::string_view what, std::string_view given,
                      std::span<const std::string_view> names);

}  // namespace varve::core
