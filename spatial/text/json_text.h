#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

// JSON that stays text. simdjson cannot vouch for properties: its DOM refuses numbers that do not
// fit in 64 bits, its On-Demand parser does not check what it skips, and neither says where.

namespace varve::spatial {

/// How deeply arrays and objects may lie inside one another.
inline constexpr int max_json_depth = 512;

struct JsonFault {
  std::size_t offset = 0;
  std::string cause;
};

/// The first thing that keeps `text` from being one JSON value in UTF-8 (RFC 8259).
std::optional<JsonFault> find_json_fault(std::string_view text);

bool is_json_number(std::string_view text);

bool is_utf8(std::string_view text);

/// The length of the character that `text` starts with, or zero if that is not UTF-8.
std::size_t utf8_length(std::string_view text);

/// The start of someone's text, made fit for a message: short, on one line, and UTF-8.
std::string excerpt(std::string_view text);

}  // namespace varve::spatial
