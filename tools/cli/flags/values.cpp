#include "tools/cli/flags/values.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <iostream>
#include <optional>
#include <set>

#include "tools/cli/terminal/output.h"

namespace varve::cli {
namespace {

[[noreturn]] void reject(const Arguments& arguments, const std::string& flag,
                         std::string_view wanted) {
  throw UsageError(fmt::format("{} takes {}, and got '{}'", flag, wanted, arguments.one(flag)));
}

template <class Number>
std::optional<Number> number_in(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" +"), text.size()));
  text = text.substr(0, text.find_last_not_of(' ') + 1);
  Number number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end() || !std::isfinite(number)) return std::nullopt;
  return number;
}

template <std::size_t Count>
std::array<double, Count> coordinates_of(const Arguments& arguments, const std::string& flag,
                                         std::string_view wanted) {
  std::string_view text = arguments.one(flag);
  std::array<double, Count> values{};
  for (double& value : values) {
    const std::size_t comma = &value == &values.back() ? std::string_view::npos : text.find(',');
    const std::optional<double> number = number_in<double>(text.substr(0, comma));
    if (!number) reject(arguments, flag, wanted);
    value = *number;
    text = comma == std::string_view::npos ? "" : text.substr(comma + 1);
  }
  return values;
}

/// K, M and G alone are binary, as in KiB; KB, MB and GB are decimal.
std::optional<double> unit_named(std::string name) {
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  if (name.empty() || name == "b") return 1;
  const std::size_t power = std::string_view("kmgt").find(name.front());
  const std::string rest = name.substr(1);
  if (power == std::string_view::npos || !(rest.empty() || rest == "ib" || rest == "b"))
    return std::nullopt;
  return std::pow(rest == "b" ? 1000 : 1024, power + 1);
}

bool looks_like_an_expression(std::string_view condition) {
  const std::size_t equals = condition.find('=');
  const std::string_view key = condition.substr(0, equals);
  const std::string_view value = equals == std::string::npos ? "" : condition.substr(equals + 1);
  return key.find_first_of("<>~!") != std::string::npos || key.ends_with(' ') ||
         value.starts_with('=') || value.starts_with(' ') || value == "*";
}

}  // namespace

std::uint64_t count_of(const Arguments& arguments, const std::string& flag) {
  const auto number = number_in<std::uint64_t>(arguments.one(flag));
  if (!number) reject(arguments, flag, "a whole number, zero or more");
  return *number;
}

std::uint64_t count_within(const Arguments& arguments, const std::string& flag, std::uint64_t least,
                           std::uint64_t most, std::uint64_t fallback) {
  if (!arguments.has(flag)) return fallback;
  const auto number = number_in<std::uint64_t>(arguments.one(flag));
  if (!number || *number < least || *number > most)
    reject(arguments, flag, fmt::format("a whole number from {} to {}", least, grouped(most)));
  return *number;
}

double share_of(const Arguments& arguments, const std::string& flag) {
  const auto share = number_in<double>(arguments.one(flag));
  if (!share || *share < 0 || *share > 1) reject(arguments, flag, "a share from 0 to 1");
  return std::abs(*share);
}

std::vector<double> numbers_of(const Arguments& arguments, const std::string& flag, double most) {
  const std::string list = fmt::to_string(fmt::join(arguments.all(flag), ","));
  std::set<double> numbers;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    const auto number = number_in<double>(std::string_view(list).substr(start, end - start));
    if (!number || std::signbit(*number) || *number > most)
      throw UsageError(
          fmt::format("{} takes numbers from 0 to {}, and got '{}'", flag, most, list));
    numbers.insert(*number);
    start = end + 1;
  }
  return {numbers.begin(), numbers.end()};
}

std::size_t choice_of(const Arguments& arguments, const std::string& flag,
                      const std::vector<std::string_view>& names) {
  if (!arguments.has(flag)) return 0;
  const auto found = std::ranges::find(names, arguments.one(flag));
  if (found == names.end())
    reject(arguments, flag, fmt::format("one of {}", fmt::join(names, ", ")));
  return static_cast<std::size_t>(found - names.begin());
}

std::uint64_t size_of(const Arguments& arguments, const std::string& flag) {
  constexpr double max_size = 0x1p62;
  const std::string& text = arguments.one(flag);
  const std::size_t digits = std::min(text.find_first_not_of("0123456789. "), text.size());
  const std::optional<double> number = number_in<double>(std::string_view(text).substr(0, digits));
  const std::optional<double> unit = unit_named(text.substr(digits));
  if (!number || !unit || *number * *unit > max_size)
    reject(arguments, flag, "a size such as 64KiB or 256MiB");
  return static_cast<std::uint64_t>(*number * *unit);
}

Box box_of(const Arguments& arguments, const std::string& flag, std::string_view form) {
  const auto [west, south, east, north] =
      coordinates_of<4>(arguments, flag, fmt::format("four finite numbers, {}", form));
  return {west, south, east, north};
}

Point point_of(const Arguments& arguments, const std::string& flag, std::string_view form) {
  const auto [x, y] =
      coordinates_of<2>(arguments, flag, fmt::format("two finite numbers, {}", form));
  return {x, y};
}

double length_of(const Arguments& arguments, const std::string& flag) {
  const auto length = number_in<double>(arguments.one(flag));
  if (!length || *length < 0) reject(arguments, flag, "a number with no unit, zero or more");
  return *length;
}

void refuse_together(const Arguments& arguments, std::vector<std::string> flags) {
  std::erase_if(flags, [&](const std::string& flag) { return !arguments.has(flag); });
  if (flags.size() > 1)
    throw UsageError(fmt::format("{} and {} cannot be given together", flags[0], flags[1]));
}

std::vector<std::string> words_of(const Arguments& arguments, const std::string& flag) {
  std::vector<std::string> words;
  for (const std::string& list : arguments.all(flag)) {
    for (std::size_t at = 0; at <= list.size(); at += words.back().size() + 1) {
      words.push_back(list.substr(at, list.find(',', at) - at));
      if (words.back().empty())
        throw UsageError(fmt::format("{} has an empty item in '{}'", flag, list));
    }
  }
  return words;
}

std::vector<Condition> conditions_of(const Arguments& arguments, const std::string& flag) {
  std::vector<Condition> conditions;
  for (const std::string& text : arguments.all(flag)) {
    const std::size_t equals = text.find('=');
    if (text.empty() || equals == 0)
      throw UsageError(fmt::format("{} takes KEY or KEY=VALUE, and got '{}'", flag, text));
    if (looks_like_an_expression(text))
      warn(
          fmt::format("{} '{}' is read as KEY=VALUE, spaces and all; there are no other operators "
                      "or wildcards, and KEY alone takes any value; --filter has operators",
                      flag, text));
    conditions.push_back({text.substr(0, equals)});
    if (equals != std::string::npos) conditions.back().value = text.substr(equals + 1);
  }
  return conditions;
}

std::vector<std::string> ids_of(const Arguments& arguments) {
  std::vector<std::string> ids;
  for (const std::string& id : arguments.all("ID")) {
    if (id != "-") {
      ids.push_back(id);
      continue;
    }
    for (std::string line; std::getline(std::cin, line);) {
      if (line.ends_with('\r')) line.pop_back();
      if (!line.empty()) ids.push_back(line);
    }
  }
  return ids;
}

std::string shell_word(const std::string& text) {
  const auto is_plain = [](unsigned char c) {
    return c > 127 || std::isalnum(c) != 0 ||
           std::string_view("=:_-./,+").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::ranges::all_of(text, is_plain)) return text;
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? R"('\'')" : std::string(1, c);
  return word + "'";
}

std::string spelled(const std::vector<Condition>& conditions) {
  std::string text;
  for (const auto& [key, value] : conditions)
    text += " --where " + shell_word(value ? key + '=' + *value : key);
  return text;
}

std::string as_json(const std::vector<Condition>& conditions) {
  std::vector<std::string> objects;
  objects.reserve(conditions.size());
  for (const auto& [key, value] : conditions) {
    objects.push_back(fmt::format(R"({{"key":{},"value":{}}})", json_string(key),
                                  value ? json_string(*value) : "null"));
  }
  return fmt::format("[{}]", fmt::join(objects, ","));
}

std::string spelled(const Box& box) {
  return fmt::format("{},{},{},{}", box.west, box.south, box.east, box.north);
}

std::string spelled_size(std::uint64_t bytes) {
  std::string_view unit;
  for (const std::string_view larger : {"KiB", "MiB", "GiB"}) {
    if (bytes == 0 || bytes % 1024 != 0) break;
    bytes /= 1024;
    unit = larger;
  }
  return fmt::format("{}{}", bytes, unit);
}

}  // namespace varve::cli
