#include "spatial/cql/evaluation.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "spatial/cql/unicode.h"
#include "spatial/feature/access.h"
#include "spatial/refiners/rearranged.h"
#include "spatial/refiners/window.h"

namespace varve::spatial::cql {
namespace {

using Kind = Value::Kind;

/// Whole numbers stay exact up to 64 bits. All else is rounded as doubles are.
Value arithmetic(Operator op, long double a, long double b) {
  const auto result = [&](const auto& operation) {
    const bool are_whole = a == std::trunc(a) && b == std::trunc(b);
    return Value::of_number(are_whole ? operation(a, b)
                                      : operation(static_cast<double>(a), static_cast<double>(b)));
  };
  switch (op) {
    case Operator::add:
      return result(std::plus());
    case Operator::subtract:
      return result(std::minus());
    case Operator::multiply:
      return result(std::multiplies());
    case Operator::divide:
      return Value::of_number(static_cast<double>(a) / static_cast<double>(b));
    case Operator::divide_whole:
      return result([](auto x, auto y) { return std::trunc(x / y); });
    case Operator::remainder:
      return result([](auto x, auto y) { return std::fmod(x, y); });
    default:
      return Value::of_number(std::pow(static_cast<double>(a), static_cast<double>(b)));
  }
}

Truth is_ordered_as(std::partial_ordering order, std::partial_ordering wanted) {
  return order == std::partial_ordering::unordered ? Truth::unknown : truth_of(order == wanted);
}

/// An element of an array, which may be an array itself.
struct Element {
  Value value = {};
  std::optional<std::vector<Element>> array = std::nullopt;

  friend bool operator==(const Element& a, const Element& b) {
    return a.array || b.array ? a.array == b.array : std::is_eq(compare(a.value, b.value));
  }
};

/// One evaluation. Every key has the value `token`, unless there is a record.
class Evaluation {
 public:
  Evaluation(const RecordView* record, std::string_view token, bool is_geographic, Texts& texts)
      : record_(record), token_(token), is_geographic_(is_geographic), texts_(texts) {}

  Truth truth(const Expression& condition) {
    const std::vector<Expression>& operands = condition.operands;
    switch (condition.op) {
      case Operator::all:
        return combined(operands, Truth::no);
      case Operator::any:
        return combined(operands, Truth::yes);
      case Operator::negation:
        return negation(truth(operands[0]));
      case Operator::equal:
        return is_ordered_as(order_of(operands), std::partial_ordering::equivalent);
      case Operator::less:
        return is_ordered_as(order_of(operands), std::partial_ordering::less);
      case Operator::greater:
        return is_ordered_as(order_of(operands), std::partial_ordering::greater);
      case Operator::like:
        return like(value(operands[0]), value(operands[1]));
      case Operator::in:
        return is_among(value(operands[0]), condition);
      case Operator::is_null:
        return truth_of(is_null(operands[0]));
      case Operator::spatial:
        return spatial(condition);
      case Operator::temporal:
        return temporal(condition);
      case Operator::array_contains:
      case Operator::array_overlaps:
        return on_arrays(condition);
      default:
        return truth_of(condition.text == "true");
    }
  }

  Value value(const Expression& operand) {
    if (operand.op == Operator::literal) return operand.value();
    if (operand.op == Operator::property)
      return Value::of_token(record_ != nullptr ? record_->properties().find(operand.text) : token_,
                             texts_);
    const Value first = value(operand.operands[0]);
    if (operand.op == Operator::fold_case || operand.op == Operator::fold_accents) {
      if (!has_text(first)) return {};
      const auto fold = operand.op == Operator::fold_case ? case_folded : without_accents;
      return {Kind::text, texts_.emplace_front(fold(first.text))};
    }
    const std::optional<long double> a = first.as_number();
    const std::optional<long double> b = value(operand.operands[1]).as_number();
    return a && b ? arithmetic(operand.op, *a, *b) : Value();
  }

 private:
  /// Whether the value is a text, or a number or boolean that has a spelling.
  static bool has_text(const Value& value) {
    return value.kind == Kind::text || (value.kind != Kind::container && !value.text.empty());
  }

  /// The outcome is `decisive` as soon as one operand is.
  Truth combined(const std::vector<Expression>& operands, Truth decisive) {
    Truth outcome = negation(decisive);
    for (const Expression& operand : operands) {
      const Truth own = truth(operand);
      if (own == decisive) return own;
      if (own == Truth::unknown) outcome = own;
    }
    return outcome;
  }

  std::partial_ordering order_of(const std::vector<Expression>& operands) {
    return compare(value(operands[0]), value(operands[1]));
  }

  static Truth like(const Value& text, const Value& pattern) {
    if (!has_text(text) || !has_text(pattern)) return Truth::unknown;
    return truth_of(is_like(text.text, pattern.text));
  }

  Truth is_among(const Value& sought, const Expression& in) {
    if (sought.kind == Kind::null) return Truth::unknown;
    std::span choices = std::span(in.operands).subspan(1);
    if (in.is_sorted && (choices[0].literal.kind == Kind::number || sought.kind == Kind::text)) {
      const auto next = std::ranges::partition_point(
          choices.first(choices.size() - 1),
          [&](const Expression& choice) { return std::is_lt(compare(choice.value(), sought)); });
      choices = {next, 1};
    }
    Truth outcome = Truth::no;
    for (const Expression& choice : choices) {
      outcome = std::max(outcome, is_ordered_as(compare(sought, value(choice)),
                                                std::partial_ordering::equivalent));
      if (outcome == Truth::yes) break;
    }
    return outcome;
  }

  bool is_null(const Expression& operand) {
    if (operand.is_geometry()) return record_->geometry().empty();
    if (operand.is_condition()) return truth(operand) == Truth::unknown;
    if (operand.op == Operator::interval) return !interval(operand);
    return operand.op < Operator::list && value(operand).kind == Kind::null;
  }

  Truth spatial(const Expression& condition) {
    const Expression& subject = condition.operands[0];
    if (subject.is_geometry()) return relate(*record_, condition);
    const Query& literal = *subject.place;
    const std::string geometry =
        literal.window
            ? geometry_of_boxes(window_of(*literal.window, is_geographic_, rtree::no_box).parts())
            : std::string(encoded(literal.geometry.value_or(Geometry())));
    std::string body;
    put_record_body(body, {geometry}, "");
    return relate(RecordView::of_body(body), condition);
  }

  Truth relate(const RecordView& record, const Expression& condition) const {
    if (record.geometry().empty()) return Truth::unknown;
    const std::optional<Box> bounds = record.bounds();
    if (!bounds) return Truth::no;
    const Query& place = *condition.place;
    if (!place.window && !place.geometry) {
      const Query itself{.geometry = geometry_of(record), .predicate = place.predicate};
      condition.area = std::make_shared<Area>(itself, is_geographic_, rtree::everywhere);
    } else if (!condition.area) {
      condition.area = std::make_shared<Area>(place, is_geographic_, rtree::everywhere);
    }
    return truth_of(condition.area->matches(record, *bounds));
  }

  std::optional<Interval> interval(const Expression& operand) {
    const bool has_ends = operand.op == Operator::interval;
    const std::optional<Instant> start =
        value(has_ends ? operand.operands[0] : operand).as_instant();
    const std::optional<Instant> end = has_ends ? value(operand.operands[1]).as_instant() : start;
    if (!start || !end || *end < *start) return std::nullopt;
    return Interval{*start, *end};
  }

  Truth temporal(const Expression& condition) {
    const std::optional<Interval> a = interval(condition.operands[0]);
    const std::optional<Interval> b = interval(condition.operands[1]);
    return a && b ? truth_of(holds(*a, condition.temporal, *b)) : Truth::unknown;
  }

  Element element(const Value& value) {
    if (value.kind != Kind::container || !value.text.starts_with('[')) return {value};
    std::vector<Element> elements;
    std::string_view token;
    for (std::string_view rest = value.text; take_element(rest, token);)
      elements.push_back(element(Value::of_token(token, texts_)));
    return {.array = std::move(elements)};
  }

  Element element(const Expression& operand) {
    if (operand.op != Operator::list) return element(value(operand));
    std::vector<Element> elements;
    elements.reserve(operand.operands.size());
    for (const Expression& each : operand.operands) elements.push_back(element(each));
    return {.array = std::move(elements)};
  }

  Truth on_arrays(const Expression& condition) {
    const std::optional<std::vector<Element>> a = element(condition.operands[0]).array;
    const std::optional<std::vector<Element>> b = element(condition.operands[1]).array;
    if (!a || !b) return Truth::unknown;
    const auto is_in_a = [&all = *a](const Element& one) {
      return std::ranges::find(all, one) != all.end();
    };
    return truth_of(condition.op == Operator::array_contains ? std::ranges::all_of(*b, is_in_a)
                                                             : std::ranges::any_of(*b, is_in_a));
  }

  const RecordView* record_;
  std::string_view token_;
  bool is_geographic_;
  Texts& texts_;
};

}  // namespace

Truth truth_for(const Expression& condition, const RecordView& record, bool is_geographic) {
  Texts texts;
  return Evaluation(&record, {}, is_geographic, texts).truth(condition);
}

Truth truth_for_value(const Expression& condition, std::string_view token) {
  Texts texts;
  return Evaluation(nullptr, token, false, texts).truth(condition);
}

Value value_of_constant(const Expression& value, Texts& texts) {
  return Evaluation(nullptr, {}, false, texts).value(value);
}

}  // namespace varve::spatial::cql
