#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

// Validates JSON and UTF-8 without building values, since properties are stored as text. `excerpt`
// quotes bad input in error messages, and errors.h throws them.
//
// simdjson cannot validate properties: its DOM parser rejects numbers that do not fit in 64 bits,
// its On-Demand parser does not check what it skips, and neither reports the offset of an error.

namespace varve::spatial {

/// The deepest allowed nesting of arrays and objects.
inline constexpr int max_json_depth = 512;

struct JsonFault {
  std::size_t offset = 0;
  std::string cause;
};

/// Returns the first error in `text`, or nothing if it is exactly one JSON value in UTF-8 (RFC
/// 8259).
std::optional<JsonFault> find_json_fault(std::string_view text);

bool is_json_number(std::string_view text);

bool is_utf8(std::string_view text);

/// The length in bytes of the first character of `text`, or zero if it is not valid UTF-8. `text`
/// must not be empty.
std::size_t utf8_length(std::string_view text);

/// Shortens untrusted text for an error message. Control characters and invalid bytes are escaped,
/// so the result is one line of UTF-8.
std::string excerpt(std::string_view text);

}  // namespace varve::spatial
