#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string_view>

#include "varve/error.h"

namespace varve::test {

/// Whether `action` throws an `Error` with this code, and with `words` in its message.
inline testing::AssertionResult fails(ErrorCode code, std::string_view words,
                                      const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    if (error.code() == code &&
        std::string_view(error.what()).find(words) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure()
           << "code " << static_cast<int>(error.code()) << ": " << error.what();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

inline testing::AssertionResult has(std::string_view text, std::string_view words) {
  if (text.find(words) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "'" << words << "' is not in: " << text;
}

}  // namespace varve::test
