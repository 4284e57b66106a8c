#include "spatial/filter/conditions.h"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

constexpr std::string_view json_space = " \t\r\n";

/// Splits a JSON object into its top-level names and values. The text must be valid JSON.
class Members {
 public:
  explicit Members(std::string_view object)
      : rest_(object.substr(std::min(object.find('{'), object.size()))) {}

  /// Returns the raw text of the next name or value, or an empty view at the end of the object.
  std::string_view next() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(json_space), rest_.size()));
    if (rest_.empty() || rest_.front() == '}') return {};
    // Skip the opening brace, colon or comma, and the white space after it.
    rest_.remove_prefix(std::min(rest_.find_first_not_of(json_space, 1), rest_.size()));
    const std::string_view token = rest_.substr(0, token_size());
    rest_.remove_prefix(token.size());
    return token;
  }

 private:
  std::size_t token_size() const {
    std::size_t at = 0;
    for (int depth = 0; at < rest_.size(); ++at) {
      const char c = rest_[at];
      if (c == '"') {
        for (++at; at < rest_.size() && rest_[at] != '"'; ++at) at += rest_[at] == '\\' ? 1U : 0U;
      } else if (c == '{' || c == '[') {
        ++depth;
      } else if (depth > 0) {
        depth -= c == '}' || c == ']' ? 1 : 0;
      } else if (c == ',' || c == ':' || c == '}' || c <= ' ') {
        break;
      }
    }
    return at;
  }

  std::string_view rest_;
};

/// Whether the JSON string `token`, which includes its quotes, equals `text` once unescaped.
bool spells(std::string_view token, std::string_view text) {
  if (token.find('\\') == std::string_view::npos) return token.substr(1, token.size() - 2) == text;
  thread_local simdjson::dom::parser parser;
  std::string_view unescaped;
  const simdjson::error_code error = parser.parse(token.data(), token.size()).get(unescaped);
  if (error == simdjson::MEMALLOC) throw std::bad_alloc();
  return error == simdjson::SUCCESS && unescaped == text;
}

/// Whether two spellings are the same number, as `1.0` and `1` are. Returns false for two integers,
/// which the caller compares as text: a double cannot tell large neighbouring integers apart.
bool is_same_number(std::string_view a, std::string_view b) {
  const auto is_integer = [](std::string_view number) {
    return number.find_first_of(".eE") == std::string_view::npos;
  };
  const auto value = [](std::string_view number) {
    double result = 0;
    return std::from_chars(number.begin(), number.end(), result).ec == std::errc()
               ? std::optional(result)
               : std::nullopt;
  };
  return !(is_integer(a) && is_integer(b)) && is_json_number(a) && is_json_number(b) && value(a) &&
         value(a) == value(b);
}

bool holds(std::string_view properties, const Condition& condition) {
  Members members(properties);
  for (std::string_view name = members.next(); !name.empty(); name = members.next()) {
    const std::string_view value = members.next();
    if (!spells(name, condition.key)) continue;
    if (value == "null" || !condition.value) return value != "null";
    if (value.starts_with('"')) return spells(value, *condition.value);
    return value == *condition.value || is_same_number(value, *condition.value);
  }
  return false;
}

}  // namespace

void check_conditions(std::span<const Condition> conditions) {
  for (const auto& [key, value] : conditions) {
    if (is_utf8(key) && is_utf8(value.value_or(""))) continue;
    throw_invalid_argument(fmt::format("the condition on '{}' is not UTF-8", excerpt(key)));
  }
}

bool satisfies(std::string_view properties, std::span<const Condition> conditions) {
  return std::ranges::all_of(
      conditions, [&](const Condition& condition) { return holds(properties, condition); });
}

bool implies(std::span<const Condition> known, const Condition& condition) {
  return std::ranges::any_of(known, [&](const Condition& given) {
    return given.key == condition.key && (!condition.value || given.value == condition.value);
  });
}

}  // namespace varve::spatial
