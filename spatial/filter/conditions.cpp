#include "spatial/filter/conditions.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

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

}  // namespace

ComparedValue::ComparedValue(std::string_view token)
    : text_(token.starts_with('"') ? text_of(token, scratch_) : token),
      is_number_(!token.empty() && (token[0] == '-' || (token[0] >= '0' && token[0] <= '9'))) {}

bool ComparedValue::equals(std::string_view wanted) const {
  return text_ && (*text_ == wanted || (is_number_ && is_same_number(*text_, wanted)));
}

void check_conditions(std::span<const Condition> conditions) {
  for (const auto& [key, value] : conditions) {
    if (is_utf8(key) && is_utf8(value.value_or(""))) continue;
    throw_invalid_argument(fmt::format("the condition on '{}' is not UTF-8", excerpt(key)));
  }
}

bool satisfies(const Properties& properties, std::span<const Condition> conditions) {
  return std::ranges::all_of(conditions, [&](const Condition& condition) {
    const std::string_view token = properties.find(condition.key);
    return !token.empty() && (!condition.value || ComparedValue(token).equals(*condition.value));
  });
}

TagQuery tag_query_of(const Condition& condition) {
  if (!condition.value) return {.key = condition.key};
  return {.key = condition.key,
          .fingerprints = std::vector{fingerprint_of_text(*condition.value)},
          .holds = [wanted = *condition.value](std::string_view token) {
            return ComparedValue(token).equals(wanted);
          }};
}

bool implies(std::span<const Condition> known, const Condition& condition) {
  return std::ranges::any_of(known, [&](const Condition& given) {
    return given.key == condition.key && (!condition.value || given.value == condition.value);
  });
}

}  // namespace varve::spatial
