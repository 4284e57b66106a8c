#pragma once

#include <compare>
#include <cstdint>
#include <forward_list>
#include <optional>
#include <string>
#include <string_view>

#include "spatial/cql/instant.h"

namespace varve::spatial::cql {

/// The outcome of a condition. AND is the minimum in this order, and OR the maximum.
enum class Truth : std::uint8_t { no, unknown, yes };

constexpr Truth truth_of(bool holds) { return holds ? Truth::yes : Truth::no; }
constexpr Truth negation(Truth truth) { return static_cast<Truth>(2 - static_cast<int>(truth)); }

/// Keeps the texts that an evaluation makes, for as long as its values are in use.
using Texts = std::forward_list<std::string>;

/// What an operand of a filter comes to for one feature. Owns no bytes.
struct Value {
  enum class Kind : std::uint8_t { null, boolean, number, text, instant, container };

  Kind kind = Kind::null;

  /// A text; or a number, a boolean, an array or an object as it is spelled.
  std::string_view text = {};

  long double number = 0;  ///< It holds every 64-bit integer exactly.
  Instant instant = {};

  static Value of_boolean(bool truth) { return {Kind::boolean, truth ? "true" : "false"}; }

  /// Null unless the number is finite.
  static Value of_number(long double number);

  /// Reads a JSON token. An empty one is null.
  static Value of_token(std::string_view token, Texts& texts);

  // Each also reads a text that spells one.
  std::optional<long double> as_number() const;
  std::optional<Instant> as_instant() const;
};

/// Orders two values. If only one is a text, it is read as the other's kind. They are unordered if
/// that fails, or if either is null, an array or an object.
std::partial_ordering compare(const Value& a, const Value& b);

}  // namespace varve::spatial::cql
