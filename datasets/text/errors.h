#pragma once

#include <string>
#include <string_view>

#include "varve/error.h"

namespace varve::datasets {

/// A malformed input whose message already says which option helps.
class ErrorWithRemedy : public Error {
 public:
  explicit ErrorWithRemedy(const std::string& message) : Error(ErrorCode::invalid_input, message) {}
};

/// Throws the error for a malformed input, for a caller that knows the file position to catch.
[[noreturn]] inline void throw_invalid_input(std::string_view cause) {
  throw Error(ErrorCode::invalid_input, std::string(cause));
}

/// The same with the place: a file's name, and a line if there is one.
[[noreturn]] inline void throw_invalid_input(std::string_view place, std::string_view cause) {
  throw_invalid_input(std::string(place).append(": ").append(cause));
}

/// For an input that may be well formed, but is past one of the documented limits.
[[noreturn]] inline void throw_limit_exceeded(std::string_view place, std::string_view cause) {
  throw Error(ErrorCode::limit_exceeded, std::string(place).append(": ").append(cause));
}

}  // namespace varve::datasets
