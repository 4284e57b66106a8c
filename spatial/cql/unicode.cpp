#include "spatial/cql/unicode.h"

#include <utf8proc.h>

#include <algorithm>
#include <vector>

namespace varve::spatial::cql {
namespace {

using CodePoints = std::vector<utf8proc_int32_t>;

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char byte) { return (byte & 0x80) == 0; });
}

/// The characters in normal form D, after any further `options`; none if the text is not UTF-8.
CodePoints decomposed(std::string_view text, int options = 0) {
  CodePoints characters(text.size());
  for (;;) {
    const utf8proc_ssize_t size = utf8proc_decompose(
        reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), characters.data(),
        std::ssize(characters), static_cast<utf8proc_option_t>(UTF8PROC_DECOMPOSE | options));
    const bool has_fitted = size <= std::ssize(characters);
    characters.resize(static_cast<std::size_t>(std::max<utf8proc_ssize_t>(size, 0)));
    if (has_fitted) return characters;
  }
}

std::string composed(CodePoints characters) {
  characters.push_back(0);  // The text is encoded in place, and is ended with a zero.
  // NOLINTNEXTLINE(clang-analyzer-optin.core.EnumCastOutOfRange): the options are flags.
  const auto options = static_cast<utf8proc_option_t>(UTF8PROC_COMPOSE | UTF8PROC_STABLE);
  const utf8proc_ssize_t size =
      utf8proc_reencode(characters.data(), std::ssize(characters) - 1, options);
  return {reinterpret_cast<const char*>(characters.data()),
          static_cast<std::size_t>(std::max<utf8proc_ssize_t>(size, 0))};
}

std::size_t after_character(std::string_view text, std::size_t at) {
  ++at;
  while (at < text.size() && is_continuation_byte(text[at])) ++at;
  return at;
}

}  // namespace

std::string case_folded(std::string_view text) {
  if (!is_ascii(text)) return composed(decomposed(text, UTF8PROC_CASEFOLD));
  std::string folded(text);
  for (char& c : folded) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return folded;
}

std::string without_accents(std::string_view text) {
  if (is_ascii(text)) return std::string(text);
  constexpr utf8proc_int32_t voiced_mark = 0x3099;
  constexpr utf8proc_int32_t semi_voiced_mark = 0x309a;
  CodePoints characters = decomposed(text);
  std::erase_if(characters, [](utf8proc_int32_t character) {
    return utf8proc_category(character) == UTF8PROC_CATEGORY_MN && character != voiced_mark &&
           character != semi_voiced_mark;
  });
  return composed(std::move(characters));
}

/// After a mismatch only the last `%` takes one more character: whatever an earlier one could take
/// more, the last can too.
bool is_like(std::string_view text, std::string_view pattern) {
  std::size_t at = 0;
  std::size_t next = 0;
  std::size_t after_percent = 0;  // In the pattern; zero before the first `%`.
  std::size_t taken_until = 0;    // Where the text that the last `%` takes ends.
  while (at < text.size()) {
    const bool has_next = next < pattern.size();
    const std::size_t literal = next + (next + 1 < pattern.size() && pattern[next] == '\\' ? 1 : 0);
    if (has_next && pattern[next] == '%') {
      after_percent = ++next;
      taken_until = at;
    } else if (has_next && pattern[next] == '_') {
      at = after_character(text, at);
      ++next;
    } else if (has_next && pattern[literal] == text[at]) {
      ++at;
      next = literal + 1;
    } else if (after_percent > 0) {
      at = taken_until = after_character(text, taken_until);
      next = after_percent;
    } else {
      return false;
    }
  }
  return pattern.find_first_not_of('%', next) == std::string_view::npos;
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t at = 0; at < text.size(); at = after_character(text, at)) {
    utf8proc_int32_t character = 0;
    utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(&text[at]),
                     std::ssize(text.substr(at)), &character);
    width += static_cast<std::size_t>(utf8proc_charwidth(character));
  }
  return width;
}

}  // namespace varve::spatial::cql
