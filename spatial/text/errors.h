#pragma once

#include <string>

#include "varve/error.h"

namespace varve::spatial {

/// Throws an `Error` with the code `invalid_argument`.
[[noreturn]] inline void throw_invalid_argument(const std::string& cause) {
  throw Error(ErrorCode::invalid_argument, cause);
}

}  // namespace varve::spatial
