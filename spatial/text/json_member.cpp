#include "spatial/text/json_member.h"

#include <simdjson.h>

#include <algorithm>
#include <charconv>
#include <new>

namespace varve::spatial {
namespace {

bool is_white_space(char c) { return static_cast<unsigned char>(c) <= ' '; }

std::size_t after_white_space(std::string_view text, std::size_t at) {
  while (at < text.size() && is_white_space(text[at])) ++at;
  return at;
}

/// Returns the place after the string whose opening quote is at `start`.
std::size_t after_string(std::string_view text, std::size_t start) {
  for (std::size_t at = start; (at = text.find('"', at + 1)) != std::string_view::npos;) {
    std::size_t backslashes = 0;
    while (text[at - 1 - backslashes] == '\\') ++backslashes;
    if (backslashes % 2 == 0) return at + 1;
  }
  return text.size();
}

/// Returns the place of the comma, brace or bracket that ends the value which starts at `at`.
std::size_t end_of_value(std::string_view text, std::size_t at) {
  for (std::size_t depth = 0; at < text.size();) {
    const char c = text[at];
    if (depth == 0 && (c == ',' || c == '}' || c == ']')) break;
    if (c == '{' || c == '[') ++depth;
    if (c == '}' || c == ']') --depth;
    at = c == '"' ? after_string(text, at) : at + 1;
  }
  return at;
}

}  // namespace

std::string_view members_in(std::string_view json) {
  return json.substr(after_white_space(json, 0));
}

bool take_member(std::string_view& rest, Member& member) {
  if (!rest.starts_with('{') && !rest.starts_with(',')) return false;
  const std::size_t name = after_white_space(rest, 1);
  if (name == rest.size() || rest[name] != '"') return false;
  const std::size_t colon = after_white_space(rest, after_string(rest, name));
  const std::size_t value = after_white_space(rest, std::min(colon + 1, rest.size()));
  const std::size_t end = end_of_value(rest, value);
  member = {rest.substr(1, value - 1), rest.substr(value, end - value)};
  rest.remove_prefix(end);
  return true;
}

bool take_element(std::string_view& rest, std::string_view& token) {
  if (!rest.starts_with('[') && !rest.starts_with(',')) return false;
  const std::size_t start = after_white_space(rest, 1);
  const std::size_t end = end_of_value(rest, start);
  token = Member{{}, rest.substr(start, end - start)}.value();
  rest.remove_prefix(end);
  return !token.empty();
}

std::optional<std::string_view> text_of(std::string_view token, std::string& scratch) {
  if (token.find('\\') == std::string_view::npos) return token.substr(1, token.size() - 2);
  thread_local simdjson::dom::parser parser;
  std::string_view text;
  const simdjson::error_code error = parser.parse(token.data(), token.size()).get(text);
  if (error == simdjson::MEMALLOC) throw std::bad_alloc();
  if (error != simdjson::SUCCESS) return std::nullopt;
  return scratch = text;
}

bool spells(std::string_view token, std::string_view text) {
  // An escape is longer than the character that it stands for.
  if (token.size() < text.size() + 2) return false;
  std::string scratch;
  return text_of(token, scratch) == text;
}

std::optional<double> decimal_number(std::string_view text) {
  const std::size_t sign = text.starts_with('+') || text.starts_with('-') ? 1 : 0;
  if (sign == text.size() || (text[sign] != '.' && (text[sign] < '0' || text[sign] > '9')))
    return std::nullopt;
  if (text.front() == '+') text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

}  // namespace varve::spatial
