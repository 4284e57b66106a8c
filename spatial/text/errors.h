#pragma once

#include <string>

#include "varve/error.h"

namespace varve::spatial {

/// Throws the error for an argument that makes no sense.
[[noreturn]] inline void throw_invalid_argument(const std::string& cause) {
  throw Error(ErrorCode::invalid_argument, cause);
}

}  // namespace varve::spatial
