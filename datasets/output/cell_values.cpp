#include "datasets/output/cell_values.h"

#include <charconv>

namespace varve::datasets::output {
namespace {

template <class Number>
bool parse_cell(const JsonMember& value, Number& number) {
  if (value.kind != JsonMember::Kind::number) return false;
  const auto [end, error] = std::from_chars(value.text.begin(), value.text.end(), number);
  return error == std::errc() && end == value.text.end();
}

/// Whether an integer keeps its value as a double, and so do all that are closer to zero.
bool is_exact_as_double(const JsonMember& value) {
  constexpr std::int64_t max_exact = std::int64_t{1} << 53;
  std::int64_t whole = 0;
  return parse_cell(value, whole) && whole <= max_exact && whole >= -max_exact;
}

}  // namespace

JsonMember MemberReader::value_of(const spatial::Member& member) {
  using enum JsonMember::Kind;
  const std::string_view token = member.value();
  switch (token.empty() ? 'n' : token.front()) {
    case '"':
      if (token.find('\\') != std::string_view::npos) return parsed(token);
      return {{}, string, token.substr(1, token.size() - 2)};
    case '{':
    case '[':
      return parsed(token);
    case 't':
    case 'f':
      return {{}, boolean, token};
    case 'n':
      return {{}, null, "null"};
    default:
      return {{}, number, token};
  }
}

JsonMember MemberReader::parsed(std::string_view token) {
  return members_.of(std::string("[").append(token).append("]")).front();
}

TypedValue typed(const JsonMember& value, const Column& column) {
  using Kind = JsonMember::Kind;
  TypedValue made;
  bool is_exact = false;
  switch (column.type) {
    case Column::Type::boolean:
      is_exact = value.kind == Kind::boolean;
      made.integer = value.text == "true" ? 1 : 0;
      break;
    case Column::Type::integer:
      is_exact = parse_cell(value, made.integer);
      break;
    case Column::Type::real:
      is_exact = parse_cell(value, made.real) &&
                 (!is_spelled_as_integer(value.text) || is_exact_as_double(value));
      break;
    case Column::Type::json:
      is_exact = value.kind == Kind::container || column.is_mixed;
      break;
    case Column::Type::text:
      return {value.kind == Kind::string ? Fit::exact : Fit::as_text};
  }
  made.fit = is_exact ? Fit::exact : Fit::none;
  return made;
}

bool is_spelled_as_integer(std::string_view number) {
  return number.find_first_not_of("-0123456789") == std::string_view::npos;
}

}  // namespace varve::datasets::output
