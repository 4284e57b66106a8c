#pragma once

#include <cstddef>
#include <span>
#include <string_view>

namespace varve::core {

/// The position of `given` among `names`. If it is not there, throws an error that lists them.
std::size_t choice_of(std::string_view what, std::string_view given,
                      std::span<const std::string_view> names);

}  // namespace varve::core
