#include "spatial/text/json_text.h"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstdint>
#include <cstring>

namespace varve::spatial {
namespace {

/// A recursive-descent validator. Each rule consumes its part of the text, or records what it
/// expected and returns false.
class Checker {
 public:
  explicit Checker(std::string_view text) : text_(text) {}

  bool document() { return value(0) && (at_ == text_.size() || fail("the end of the text")); }
  bool lone_number() { return number() && at_ == text_.size(); }

  JsonFault fault() const {
    if (at_ >= text_.size())
      return {text_.size(), fmt::format("expected {}, but the text ends", expected_)};
    const std::string_view rest = text_.substr(at_);
    const std::string_view token = rest.substr(0, rest.find_first_of(",]} \r\n", 1));
    return {at_, fmt::format("expected {}, but found '{}'", expected_, excerpt(token))};
  }

 private:
  bool fail(std::string_view expected) {
    expected_ = expected;
    return false;
  }

  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }

  bool take(char wanted) {
    if (peek() != wanted) return false;
    ++at_;
    return true;
  }

  bool take(std::string_view word) {
    if (!text_.substr(at_).starts_with(word)) return false;
    at_ += word.size();
    return true;
  }

  void skip_space() {
    while (peek() == ' ' || peek() == '\n' || peek() == '\r' || peek() == '\t') ++at_;
  }

  bool value(int depth) {
    skip_space();
    const bool good = bare_value(depth);
    if (good) skip_space();
    return good;
  }

  bool bare_value(int depth) {
    if (peek() == '"') return string();
    if (peek() == '{' || peek() == '[') return container(depth + 1);
    if (peek() == '-' || is_digit(peek())) return number();
    return take("true") || take("false") || take("null") || fail("a JSON value");
  }

  bool container(int depth) {
    if (depth > max_json_depth) return fail("at most 512 levels of nesting");
    const bool is_object = text_[at_++] == '{';
    const char close = is_object ? '}' : ']';
    skip_space();
    if (take(close)) return true;
    while ((!is_object || key()) && value(depth)) {
      if (take(close)) return true;
      if (!take(',')) return fail(is_object ? "',' or '}'" : "',' or ']'");
    }
    return false;
  }

  bool key() {
    skip_space();
    if (peek() != '"') return fail("a name in double quotes");
    if (!string()) return false;
    skip_space();
    return take(':') || fail("':'");
  }

  static bool is_digit(char c) { return c >= '0' && c <= '9'; }

  bool digits() {
    if (!is_digit(peek())) return fail("a digit");
    while (is_digit(peek())) ++at_;
    return true;
  }

  bool number() {
    take('-');
    if (!take('0') && !digits()) return false;
    if (take('.') && !digits()) return false;
    if (!take('e') && !take('E')) return true;
    if (!take('+')) take('-');
    return digits();
  }

  /// Passes over printable ASCII other than quotes and backslashes, eight bytes at a time.
  void skip_plain_text() {
    constexpr std::uint64_t ones = 0x0101010101010101;
    for (std::uint64_t word = 0; text_.size() - at_ >= sizeof word; at_ += sizeof word) {
      std::memcpy(&word, &text_[at_], sizeof word);
      const std::uint64_t special = (word | (word - ones * ' ') | ((word ^ ones * '"') - ones) |
                                     ((word ^ ones * '\\') - ones)) &
                                    ones * 0x80;
      if (special == 0) continue;
      at_ += static_cast<std::size_t>(std::countr_zero(special)) / 8;
      return;
    }
  }

  bool string() {
    ++at_;
    for (skip_plain_text(); !take('"'); skip_plain_text()) {
      if (static_cast<unsigned char>(peek()) < ' ') return fail("a closing quote");
      if (take('\\')) {
        if (!escape()) return false;
        continue;
      }
      const std::size_t length = utf8_length(text_.substr(at_));
      if (length == 0) return fail("UTF-8");
      at_ += length;
    }
    return true;
  }

  bool escape() {
    if (std::string_view("\"\\/bfnrt").find(peek()) != std::string_view::npos) return take(peek());
    if (!take('u')) return fail("an escape sequence");
    for (int i = 0; i < 4; ++i, ++at_) {
      if (std::isxdigit(static_cast<unsigned char>(peek())) == 0)
        return fail("four hexadecimal digits");
    }
    return true;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  std::string_view expected_;
};

}  // namespace

std::optional<JsonFault> find_json_fault(std::string_view text) {
  Checker checker(text);
  if (checker.document()) return std::nullopt;
  return checker.fault();
}

bool is_json_number(std::string_view text) { return Checker(text).lone_number(); }

bool is_utf8(std::string_view text) { return simdjson::validate_utf8(text.data(), text.size()); }

std::size_t utf8_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) return 1;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  return length <= text.size() && is_utf8(text.substr(0, length)) ? length : 0;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t max_excerpt = 60;
  std::string shown;
  while (!text.empty() && shown.size() < max_excerpt) {
    const auto byte = static_cast<unsigned char>(text.front());
    const std::size_t length = byte < ' ' || byte == 0x7f ? 0 : utf8_length(text);
    shown += length == 0 ? fmt::format("\\x{:02x}", byte) : std::string(text.substr(0, length));
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text.empty() ? shown : shown + "...";
}

}  // namespace varve::spatial
