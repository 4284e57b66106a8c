#include "spatial/cql/value.h"

#include <charconv>
#include <cmath>

#include "spatial/text/json_member.h"

namespace varve::spatial::cql {
namespace {

template <class T>
std::partial_ordering order_of(const std::optional<T>& a, const std::optional<T>& b) {
  if (!a || !b) return std::partial_ordering::unordered;
  return *a <=> *b;
}

template <class Integer>
std::optional<long double> whole_number(std::string_view text) {
  Integer number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  if (error != std::errc() || end != text.end()) return std::nullopt;
  return static_cast<long double>(number);
}

std::optional<long double> number_spelled(std::string_view text) {
  if (const auto whole = text.starts_with('-') ? whole_number<std::int64_t>(text)
                                               : whole_number<std::uint64_t>(text))
    return whole;
  return decimal_number(text);
}

std::optional<bool> boolean_of(const Value& value) {
  if (value.text != "true" && value.text != "false") return std::nullopt;
  return value.text == "true";
}

}  // namespace

Value Value::of_number(long double number) {
  return std::isfinite(number) ? Value{.kind = Kind::number, .number = number} : Value();
}

Value Value::of_token(std::string_view token, Texts& texts) {
  if (token.empty() || token.front() == 'n') return {};
  if (token.front() == 't' || token.front() == 'f') return {Kind::boolean, token};
  if (token.front() == '[' || token.front() == '{') return {Kind::container, token};
  if (token.front() != '"') {
    // A number beyond the range of a double is not null, and compares with nothing.
    const std::optional<long double> number = number_spelled(token);
    return {number ? Kind::number : Kind::container, token, number.value_or(0)};
  }
  if (token.find('\\') == std::string_view::npos)
    return {Kind::text, token.substr(1, token.size() - 2)};
  const std::optional<std::string_view> text = text_of(token, texts.emplace_front());
  return text ? Value{Kind::text, *text} : Value{Kind::container, token};
}

std::optional<long double> Value::as_number() const {
  if (kind == Kind::number) return number;
  return kind == Kind::text ? number_spelled(text) : std::nullopt;
}

std::optional<Instant> Value::as_instant() const {
  if (kind == Kind::instant) return instant;
  return kind == Kind::text ? Instant::parse(text) : std::nullopt;
}

std::partial_ordering compare(const Value& a, const Value& b) {
  using Kind = Value::Kind;
  if (a.kind != b.kind && a.kind != Kind::text && b.kind != Kind::text)
    return std::partial_ordering::unordered;
  switch (a.kind == Kind::text ? b.kind : a.kind) {
    case Kind::text:
      return a.text <=> b.text;
    case Kind::number:
      return order_of(a.as_number(), b.as_number());
    case Kind::instant:
      return order_of(a.as_instant(), b.as_instant());
    case Kind::boolean:
      return order_of(boolean_of(a), boolean_of(b));
    default:
      return std::partial_ordering::unordered;
  }
}

}  // namespace varve::spatial::cql
