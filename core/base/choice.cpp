#include "core/base/choice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "varve/error.h"

namespace varve::core {

std::size_t choice_of(std::string_view what, std::string_view given,
                      std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, given);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  throw Error(ErrorCode::invalid_argument, fmt::format("there is no {} '{}'; choose from: {}", what,
                                                       given, fmt::join(names, ", ")));
}

}  // namespace varve::core
