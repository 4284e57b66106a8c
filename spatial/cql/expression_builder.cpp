#include "spatial/cql/expression_builder.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <iterator>
#include <utility>

#include "spatial/cql/evaluation.h"
#include "spatial/cql/unicode.h"
#include "spatial/text/errors.h"

namespace varve::spatial::cql {
namespace {

/// How many bytes of the filter an error shows on each side of its place.
constexpr std::size_t shown_bytes = 48;

/// The line of the filter around `offset`, and below it a caret at that place.
std::string with_caret(std::string_view filter, std::size_t offset) {
  const std::size_t line = offset == 0 ? 0 : filter.rfind('\n', offset - 1) + 1;
  const std::size_t line_end = std::min(filter.find('\n', offset), filter.size());
  std::size_t begin = std::max(line, offset - std::min(offset, shown_bytes));
  std::size_t end = std::min(line_end, offset + shown_bytes);
  while (begin < offset && is_continuation_byte(filter[begin])) ++begin;
  while (end < line_end && is_continuation_byte(filter[end])) ++end;
  std::string shown(filter.substr(begin, end - begin));
  std::ranges::replace_if(shown, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
  const std::string_view before = begin > line ? "..." : "";
  return fmt::format(
      "  {}{}{}\n  {:{}}^", before, shown, end < line_end ? "..." : "", "",
      before.size() + display_width(std::string_view(shown).substr(0, offset - begin)));
}

/// Takes the quotes off, and the escape off each quote inside. In a text, a backslash also escapes
/// a quote. It stays before any other character, for LIKE.
std::string unquoted(std::string_view piece) {
  const char quote = piece.front();
  std::string text;
  for (std::size_t i = 1; i + 1 < piece.size(); ++i) {
    const bool is_backslash = quote == '\'' && piece[i] == '\\';
    if (is_backslash && piece[i + 1] != quote) text += piece[i];
    if (is_backslash || piece[i] == quote) ++i;
    text += piece[i];
  }
  return text;
}

Expression without_parentheses(Expression operand) {
  while (operand.op == Operator::list && operand.operands.size() == 1)
    operand = Expression(std::move(operand.operands.front()));
  return operand;
}

bool is_literal(const Expression& operand) { return operand.op == Operator::literal; }

}  // namespace

std::size_t ExpressionBuilder::offset_of(std::string_view piece) const {
  return static_cast<std::size_t>(piece.data() - filter_.data());
}

void ExpressionBuilder::fail(std::size_t offset, std::string_view cause) const {
  const auto character =
      std::ranges::count_if(filter_.substr(0, offset), std::not_fn(is_continuation_byte));
  throw_invalid_argument(fmt::format("the filter is wrong at character {}: {}\n{}", character + 1,
                                     cause, with_caret(filter_, offset)));
}

void ExpressionBuilder::fail_as_too_deep(std::size_t offset) const {
  throw Error(ErrorCode::limit_exceeded,
              fmt::format("the filter is nested more than {} deep\n{}", max_filter_depth,
                          with_caret(filter_, offset)));
}

void ExpressionBuilder::expected(std::string_view piece, std::string_view what) {
  const std::size_t offset = offset_of(piece);
  fail(offset, fmt::format("expected {}{}", what, offset == filter_.size() ? ", but it ends" : ""));
}

void ExpressionBuilder::descend(std::string_view piece) {
  if (++depth_ > max_filter_depth) fail_as_too_deep(offset_of(piece));
}

void ExpressionBuilder::ascend(std::string_view /*piece*/) { --depth_; }

Expression ExpressionBuilder::pop() {
  Expression top = std::move(stack_.back());
  stack_.pop_back();
  return top;
}

Expression ExpressionBuilder::as_condition(Expression operand) const {
  operand = without_parentheses(std::move(operand));
  if (operand.is_condition()) return operand;
  fail(operand.offset,
       operand.op == Operator::property
           ? "expected a condition on this key, such as = 'text', > 5 or IS NOT NULL after it"
           : "expected a condition, such as name = 'text'");
}

Expression ExpressionBuilder::as_value(Expression operand) const {
  operand = without_parentheses(std::move(operand));
  if (operand.op < Operator::list) return operand;
  fail(operand.offset, "expected a single value: a key, a number, a text, a boolean or a date");
}

Expression ExpressionBuilder::as_time(Expression operand) const {
  operand = without_parentheses(std::move(operand));
  if (operand.op == Operator::interval || operand.op == Operator::property ||
      (is_literal(operand) && operand.value().as_instant()))
    return operand;
  fail(operand.offset, "expected a key, DATE(...), TIMESTAMP(...) or INTERVAL(...)");
}

Expression ExpressionBuilder::as_geometry(Expression operand) const {
  operand = without_parentheses(std::move(operand));
  if (operand.op == Operator::shape || operand.is_geometry()) return operand;
  fail(operand.offset,
       "expected geom, which is the feature's geometry, or WKT or BBOX(...) with no quotes");
}

Expression ExpressionBuilder::as_array(Expression operand) const {
  if (operand.op == Operator::property) return operand;
  if (operand.op != Operator::list)
    fail(operand.offset, "expected a key, or a list such as ('a', 'b')");
  for (Expression& element : operand.operands)
    element =
        element.op == Operator::list ? as_array(std::move(element)) : as_value(std::move(element));
  return operand;
}

Expression ExpressionBuilder::node(Operator op, Operands operands) const {
  Expression made{op, std::move(operands)};
  if (!made.operands.empty()) made.offset = made.operands.front().offset;
  for (const Expression& operand : made.operands)
    made.depth = std::max(made.depth, operand.depth + 1);
  // Each level of parentheses may hold an OR, an AND, a NOT and a comparison.
  if (made.depth > 4 * max_filter_depth) fail_as_too_deep(made.offset);
  if (op >= Operator::list || !std::ranges::all_of(made.operands, is_literal)) return made;
  Texts texts;
  const Value value = value_of_constant(made, texts);
  return {.offset = made.offset,
          .text = std::string(value.text),
          .literal = {value.kind, {}, value.number}};
}

Expression ExpressionBuilder::node(Operator op, Expression first) const {
  Operands operands;
  operands.push_back(std::move(first));
  return node(op, std::move(operands));
}

Expression ExpressionBuilder::node(Operator op, Expression first, Expression second) const {
  Operands operands;
  operands.reserve(2);
  operands.push_back(std::move(first));
  operands.push_back(std::move(second));
  return node(op, std::move(operands));
}

void ExpressionBuilder::number(std::string_view piece) {
  const std::optional<long double> number = Value{Value::Kind::text, piece}.as_number();
  if (!number) fail(offset_of(piece), "this number is beyond the range of a double");
  stack_.push_back({.offset = offset_of(piece),
                    .text = std::string(piece),
                    .literal = Value::of_number(*number)});
}

void ExpressionBuilder::quoted_text(std::string_view piece) {
  stack_.push_back(
      {.offset = offset_of(piece), .text = unquoted(piece), .literal = {Value::Kind::text}});
}

void ExpressionBuilder::boolean(std::string_view piece, bool truth) {
  const Value value = Value::of_boolean(truth);
  stack_.push_back({.offset = offset_of(piece), .text = std::string(value.text), .literal = value});
}

void ExpressionBuilder::name(std::string_view piece) {
  stack_.push_back({.op = Operator::property,
                    .offset = offset_of(piece),
                    .text = piece.starts_with('"') ? unquoted(piece) : std::string(piece)});
}

void ExpressionBuilder::shape(std::string_view piece) {
  try {
    const auto place = std::make_shared<Query>(Query{.geometry = Geometry::from_wkt(piece)});
    stack_.push_back({.op = Operator::shape, .offset = offset_of(piece), .place = place});
  } catch (const Error& error) {
    fail(offset_of(piece), error.what());
  }
}

void ExpressionBuilder::binary(std::string_view /*piece*/, Operator op) {
  Expression second = pop();
  Expression first = as_value(pop());
  stack_.push_back(node(op, std::move(first), as_value(std::move(second))));
}

void ExpressionBuilder::logical(std::string_view /*piece*/, Operator op) {
  Expression second = pop();
  Expression chain = as_condition(pop());
  second = as_condition(std::move(second));
  if (chain.op != op) chain = node(op, std::move(chain));
  chain.depth = std::max(chain.depth, second.depth + 1);
  if (second.op == op) {
    std::ranges::move(second.operands, std::back_inserter(chain.operands));
  } else {
    chain.operands.push_back(std::move(second));
  }
  stack_.push_back(std::move(chain));
}

void ExpressionBuilder::negate(std::string_view /*piece*/) {
  stack_.push_back(node(Operator::negation, as_condition(pop())));
}

void ExpressionBuilder::minus(std::string_view piece) {
  Expression zero{.offset = offset_of(piece), .literal = Value::of_number(0)};
  stack_.push_back(node(Operator::subtract, std::move(zero), as_value(pop())));
}

void ExpressionBuilder::is_null(std::string_view /*piece*/) {
  stack_.push_back(node(Operator::is_null, without_parentheses(pop())));
}

void ExpressionBuilder::between(std::string_view /*piece*/) {
  Expression high = as_value(pop());
  Expression low = as_value(pop());
  const Expression value = as_value(pop());
  stack_.push_back(
      node(Operator::negation, node(Operator::any, node(Operator::less, value, std::move(low)),
                                    node(Operator::greater, value, std::move(high)))));
}

void ExpressionBuilder::in(std::string_view /*piece*/) {
  Expression list = pop();
  Operands& choices = list.operands;
  if (choices.empty()) fail(list.offset, "expected at least one value in this list");
  for (Expression& choice : choices) choice = as_value(std::move(choice));
  const Value::Kind kind = choices.front().literal.kind;
  const bool is_sorted = (kind == Value::Kind::text || kind == Value::Kind::number) &&
                         std::ranges::all_of(choices, [&](const Expression& choice) {
                           return is_literal(choice) && choice.literal.kind == kind;
                         });
  if (is_sorted) {
    std::ranges::sort(choices, [](const Expression& a, const Expression& b) {
      return std::is_lt(compare(a.value(), b.value()));
    });
  }
  choices.insert(choices.begin(), as_value(pop()));
  stack_.push_back(node(Operator::in, std::move(choices)));
  stack_.back().is_sorted = is_sorted;
}

void ExpressionBuilder::open_list(std::string_view piece) {
  descend(piece);
  list_starts_.push_back(stack_.size());
}

void ExpressionBuilder::close_list(std::string_view piece) {
  const auto first = stack_.begin() + static_cast<std::ptrdiff_t>(list_starts_.back());
  Operands elements(std::make_move_iterator(first), std::make_move_iterator(stack_.end()));
  stack_.erase(first, stack_.end());
  stack_.push_back(node(Operator::list, std::move(elements)));
  stack_.back().offset = offset_of(piece);
  list_starts_.pop_back();
  ascend(piece);
}

void ExpressionBuilder::call(std::string_view piece) {
  Operands arguments = pop().operands;
  const std::string name = case_folded(piece.substr(0, piece.find_first_of("( \t\r\n\v\f")));
  stack_.push_back(function(name, std::move(arguments), offset_of(piece)));
  stack_.back().offset = offset_of(piece);
}

Expression ExpressionBuilder::finish() { return as_condition(pop()); }

}  // namespace varve::spatial::cql
