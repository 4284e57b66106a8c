#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "spatial/feature/properties.h"
#include "spatial/text/errors.h"
#include "spatial/text/json_text.h"
#include "varve/feature.h"
#include "varve/query.h"

namespace varve {

PropertyValue::PropertyValue(std::string_view text) : json_(1, '"') {
  if (!spatial::is_utf8(text))
    spatial::throw_invalid_argument(
        fmt::format("the text '{}' is not UTF-8", spatial::excerpt(text)));
  for (const char c : text) {
    if (c == '"' || c == '\\') json_ += '\\';
    if (static_cast<unsigned char>(c) >= ' ') {
      json_ += c;
    } else {
      json_ += fmt::format("\\u{:04x}", static_cast<int>(c));
    }
  }
  json_ += '"';
}

PropertyValue PropertyValue::from_real(double value) {
  if (!std::isfinite(value))
    spatial::throw_invalid_argument(
        fmt::format("a property cannot be {}, which JSON lacks", value));
  PropertyValue result;
  result.json_ = fmt::format("{}", value);
  return result;
}

PropertyValue PropertyValue::from_json(std::string_view json) {
  if (const auto fault = spatial::find_json_fault(json)) {
    spatial::throw_invalid_argument(
        fmt::format("a value is not JSON: at byte {}, {}", fault->offset, fault->cause));
  }
  PropertyValue result;
  result.json_ = spatial::Member{{}, json.substr(json.find_first_not_of(" \t\r\n"))}.value();
  return result;
}

std::optional<bool> PropertyValue::as_bool() const {
  return json_ == "true" || json_ == "false" ? std::optional(json_ == "true") : std::nullopt;
}

std::optional<std::int64_t> PropertyValue::as_integer() const {
  // The double gives the size, and the text the digits, of which a double has too few.
  const std::optional<double> real = as_number();
  if (!real || std::abs(*real) > 0x1p63) return std::nullopt;
  std::string digits = json_.substr(0, json_.find_first_of("eE"));
  std::erase_if(digits, [](char c) { return c == '.' || c == '-'; });
  digits.erase(0, digits.find_first_not_of('0'));
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.empty()) return 0;
  for (digits.insert(0, *real < 0 ? "-" : "");; digits += '0') {
    std::int64_t whole = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), whole).ec != std::errc())
      return std::nullopt;
    if (static_cast<double>(whole) == *real) return whole;
  }
}

std::optional<double> PropertyValue::as_number() const { return spatial::decimal_number(json_); }

std::optional<std::string> PropertyValue::as_text() const {
  std::string scratch;
  const auto text = json_.starts_with('"') ? spatial::text_of(json_, scratch) : std::nullopt;
  return text ? std::optional(std::string(*text)) : std::nullopt;
}

std::string make_properties(const std::vector<std::pair<std::string, PropertyValue>>& members) {
  std::string json = "{";
  for (const auto& [key, value] : members)
    json.append(json.size() > 1 ? "," : "")
        .append(PropertyValue(key).json())
        .append(":")
        .append(value.json());
  return json += '}';
}

PropertyValue Feature::property(std::string_view key) const {
  PropertyValue value;
  if (const std::string_view token = spatial::Properties(properties_).find(key); !token.empty())
    value.json_ = token;
  return value;
}

Condition Condition::equals(std::string key, const PropertyValue& value) {
  if (value.is_null() || value.json().starts_with('{') || value.json().starts_with('['))
    spatial::throw_invalid_argument("a condition compares with text, a number or a boolean");
  return {std::move(key), value.as_text().value_or(value.json())};
}

}  // namespace varve
