#pragma once

#include <cstddef>
#include <string>
#include <string_view>

// What filters do with text. All of it must be UTF-8.

namespace varve::spatial::cql {

/// Unicode's full case folding, in normal form C.
std::string case_folded(std::string_view text);

/// The text without its non-spacing marks, in normal form C. The Japanese voicing marks stay, since
/// they make other letters.
std::string without_accents(std::string_view text);

/// Whether all of the text fits the pattern, in which `%` is any text, `_` is any one character,
/// and a backslash makes the next character stand for itself. It takes at most the product of the
/// two lengths in steps.
bool is_like(std::string_view text, std::string_view pattern);

/// The columns that the text takes on a terminal.
std::size_t display_width(std::string_view text);

inline bool is_continuation_byte(char byte) { return (byte & 0xc0) == 0x80; }

}  // namespace varve::spatial::cql
