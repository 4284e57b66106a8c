#include "core/policies/policy_spec.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/base/choice.h"
#include "varve/error.h"

namespace varve::core {

PolicySpec::PolicySpec(std::string_view text, std::uint64_t memory)
    : text_(text), name_(text.substr(0, text.find(':'))), memory_(memory) {
  for (std::size_t at = name_.size(); at < text.size();) {
    const std::string_view pair = text.substr(at + 1, text.find(',', at + 1) - at - 1);
    at += pair.size() + 1;
    const std::size_t equals = pair.find('=');
    if (equals == std::string_view::npos) reject("write a policy as name or name:key=value,...");
    const std::string_view key = pair.substr(0, equals);
    if (!given_.emplace(key, pair.substr(equals + 1)).second) {
      reject(fmt::format("{} is given twice", key));
    }
  }
}

const std::string* PolicySpec::take(const std::string& key) {
  taken_.push_back(key);
  const auto found = given_.find(key);
  return found == given_.end() ? nullptr : &found->second;
}

std::uint64_t PolicySpec::integer(const std::string& key, std::uint64_t fallback,
                                  std::uint64_t least, std::uint64_t most) {
  const std::string* const text = take(key);
  if (text == nullptr) return fallback;
  std::uint64_t value = 0;
  const char* const end = text->data() + text->size();
  const auto [stop, error] = std::from_chars(text->data(), end, value);
  if (error != std::errc() || stop != end || value < least || value > most) {
    reject(fmt::format("{} must be a whole number from {} to {}", key, least, most));
  }
  return value;
}

std::string Ratio::text() const { return fmt::format("{}", value()); }

Ratio PolicySpec::decimal(const std::string& key, std::string_view text, double least,
                          double most) const {
  double value = 0;
  const auto [stop, error] = std::from_chars(text.begin(), text.end(), value);
  const double thousandths = std::round(value * Ratio::one);
  if (error != std::errc() || stop != text.end() || value < least || value > most ||
      thousandths / Ratio::one != value) {
    reject(fmt::format("{} must be a number from {} to {}, with three decimals at most", key, least,
                       most));
  }
  return {static_cast<std::uint64_t>(thousandths)};
}

Ratio PolicySpec::ratio(const std::string& key, const std::string& fallback, double most) {
  const std::string* const given = take(key);
  return decimal(key, given != nullptr ? *given : fallback, 0.001, most);
}

std::vector<Ratio> PolicySpec::shares(const std::string& key) {
  const std::string* const given = take(key);
  std::vector<Ratio> all;
  for (std::size_t at = 0; given != nullptr && at <= given->size();) {
    const std::size_t end = std::min(given->find('/', at), given->size());
    all.push_back(decimal(key, std::string_view(*given).substr(at, end - at), 0, 1));
    at = end + 1;
  }
  return all;
}

GroupLimits PolicySpec::group_limits(std::uint64_t least, std::uint64_t most) {
  const GroupLimits limits{integer("c", least, 2, max_policy_runs),
                           integer("d", most, 2, max_policy_runs)};
  if (limits.least > limits.most)
    reject("c, the fewest runs of a merge, must be at most d, the most");
  return limits;
}

std::size_t PolicySpec::choice(const std::string& key, std::span<const std::string_view> names) {
  const std::string* const given = take(key);
  return given == nullptr ? 0 : choice_of(key, *given, names);
}

void PolicySpec::require_all_taken() const {
  for (const auto& [key, value] : given_) {
    if (std::ranges::find(taken_, key) != taken_.end()) continue;
    if (taken_.empty()) reject(fmt::format("{} has no keys", name_));
    reject(
        fmt::format("{} has no key '{}'; its keys are: {}", name_, key, fmt::join(taken_, ", ")));
  }
}

void PolicySpec::reject(std::string_view cause) const {
  throw Error(ErrorCode::invalid_argument, fmt::format("policy '{}': {}", text_, cause));
}

}  // namespace varve::core
