#include "core/base/coding.h"

#include <fmt/core.h>

#include "varve/error.h"

namespace varve::core {

void throw_damaged(std::string_view file, std::string_view cause) {
  throw Error(ErrorCode::corrupt, fmt::format("{} is damaged: {}", file, cause));
}

}  // namespace varve::core
