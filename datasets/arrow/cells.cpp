#include "datasets/arrow/cells.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "datasets/text/errors.h"
#include "datasets/text/json_output.h"
#include "datasets/text/json_view.h"
#include "spatial/text/json_text.h"

namespace varve::datasets::arrow {
namespace {

constexpr std::int64_t seconds_per_day = 86400;

/// Rounds down, and so leaves a remainder that is not negative.
std::pair<std::int64_t, std::int64_t> divided(std::int64_t number, std::int64_t by) {
  const std::int64_t remainder = number % by;
  return remainder < 0 ? std::pair(number / by - 1, remainder + by)
                       : std::pair(number / by, remainder);
}

/// Puts a point before the last `places` digits.
std::string with_point(std::string digits, int places) {
  if (places <= 0)
    return places == 0 ? digits : fmt::format("{}e{}", digits, -std::int64_t{places});
  const auto fraction = static_cast<std::size_t>(places);
  if (digits.size() <= fraction) digits.insert(0, fraction + 1 - digits.size(), '0');
  return digits.insert(digits.size() - fraction, 1, '.');
}

/// From an integer of any size, in two's complement with its lowest byte first.
std::string decimal_text(std::string_view bytes, int scale) {
  std::vector<std::uint32_t> words(bytes.size() / sizeof(std::uint32_t));
  std::memcpy(words.data(), bytes.data(), bytes.size());
  const bool is_negative = words.back() >> 31 != 0;
  bool carries = true;
  for (std::uint32_t& word : words) {
    if (is_negative) word = ~word + (carries ? 1 : 0);
    carries = carries && word == 0;
  }
  std::string digits;
  do {
    std::uint64_t rest = 0;
    for (std::size_t i = words.size(); i-- > 0; rest %= 10) {
      rest = rest << 32 | words[i];
      words[i] = static_cast<std::uint32_t>(rest / 10);
    }
    digits.insert(0, 1, static_cast<char>('0' + rest));
  } while (std::ranges::count(words, 0U) < std::ssize(words));
  return (is_negative ? "-" : "") + with_point(digits, scale);
}

std::string date_text(std::int64_t days) {
  constexpr std::int64_t max_days = 11'000'000;  // Within the years that the calendar has.
  if (days < -max_days || days > max_days) throw_invalid_input("a date is out of range");
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

/// As ISO 8601 has it. A moment that has a zone is given in UTC.
std::string time_text(const Slot& value) {
  const Type& type = value.type();
  if (type.kind == Type::Kind::date && type.scale == 0) return date_text(value.integer());
  if (type.kind == Type::Kind::duration) {
    const std::string digits = fmt::to_string(value.integer());
    const std::size_t sign = value.integer() < 0 ? 1 : 0;
    return fmt::format("{}PT{}S", digits.substr(0, sign),
                       with_point(digits.substr(sign), type.scale));
  }
  const auto [seconds, fraction] = divided(value.integer(), std::llround(std::pow(10, type.scale)));
  const auto [days, of_day] = divided(seconds, seconds_per_day);
  if (type.kind == Type::Kind::date) return date_text(days);
  std::string text = fmt::format("{:02}:{:02}:{:02}", of_day / 3600, of_day / 60 % 60, of_day % 60);
  if (fraction != 0) text += fmt::format(".{:0{}}", fraction, type.scale);
  if (type.kind == Type::Kind::time) return text;
  return fmt::format("{}T{}{}", date_text(days), text, type.has_zone ? "Z" : "");
}

void append_real(std::string& json, const Slot& value) {
  const double number = value.real();
  if (!std::isfinite(number)) {
    json += "null";
    return;
  }
  const std::size_t start = json.size();
  json +=
      value.type().width == 8 ? fmt::to_string(number) : fmt::to_string(static_cast<float>(number));
  // Without a point, the column would come back as one of integers.
  if (output::is_spelled_as_integer(std::string_view(json).substr(start))) json += ".0";
}

void append_text_cell(std::string& json, const Slot& value) {
  if (value.type().extension() == "arrow.json") {
    json += checked_json(value.bytes());
  } else if (!append_json_string(json, value.bytes())) {
    throw_invalid_input(fmt::format("'{}' is not UTF-8", spatial::excerpt(value.bytes())));
  }
}

void append_binary(std::string& json, const Slot& value) {
  const std::string_view bytes = value.bytes();
  const bool is_uuid = value.type().extension() == "arrow.uuid";
  const std::string_view digits = is_uuid ? "0123456789abcdef" : "0123456789ABCDEF";
  json += '"';
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (is_uuid && i >= 4 && i <= 10 && i % 2 == 0) json += '-';
    const auto byte = static_cast<unsigned char>(bytes[i]);
    json.append({digits[byte / 16], digits[byte % 16]});
  }
  json += '"';
}

void append_elements(std::string& json, const Slot& value) {
  const bool is_map = value.type().kind == Type::Kind::map;
  json += is_map ? '{' : '[';
  const auto [first, end] = value.elements();
  for (std::int64_t i = first; i < end; ++i) {
    if (i > first) json += ',';
    if (is_map) {
      std::string key;
      append_cell(key, value.element(i).member(0));
      if (!key.starts_with('"')) append_json_string(key, std::exchange(key, {}));
      json.append(key) += ':';
    }
    append_cell(json, is_map ? value.element(i).member(1) : value.element(i));
  }
  json += is_map ? '}' : ']';
}

}  // namespace

void append_cell(std::string& json, const Slot& value) {
  using enum Type::Kind;
  const Type& type = value.type();
  switch (value.is_null() ? null : type.kind) {
    case boolean:
      json += value.boolean() ? "true" : "false";
      return;
    case integer:
      json += fmt::format_int(value.integer()).c_str();
      return;
    case unsigned_integer:
      json += fmt::format_int(static_cast<std::uint64_t>(value.integer())).c_str();
      return;
    case real:
      return append_real(json, value);
    case decimal:
      json += decimal_text(value.bytes(), type.scale);
      return;
    case text:
      return append_text_cell(json, value);
    case binary:
      return append_binary(json, value);
    case date:
    case time:
    case timestamp:
    case duration:
      append_json_string(json, time_text(value));
      return;
    case list:
    case map:
      return append_elements(json, value);
    case structure:
      json += '{';
      for (std::size_t i = 0; i < type.children.size(); ++i) {
        append_json_key(json, type.children[i].name);
        append_cell(json, value.member(i));
      }
      json += '}';
      return;
    default:
      json += "null";
  }
}

}  // namespace varve::datasets::arrow
