// The part of `ExpressionBuilder` that knows the functions of the language.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "spatial/cql/expression_builder.h"
#include "spatial/refiners/window.h"
#include "spatial/text/json_text.h"

namespace varve::spatial::cql {
namespace {

struct SpatialFunction {
  std::string_view name;
  Predicate predicate;
  Predicate converse;  ///< Holds with the two geometries swapped.
};

constexpr auto spatial_functions = std::to_array<SpatialFunction>({
    {"s_intersects", Predicate::intersects, Predicate::intersects},
    {"s_disjoint", Predicate::intersects, Predicate::intersects},
    {"s_equals", Predicate::equals, Predicate::equals},
    {"s_touches", Predicate::touches, Predicate::touches},
    {"s_crosses", Predicate::crosses, Predicate::crosses},
    {"s_overlaps", Predicate::overlaps, Predicate::overlaps},
    {"s_within", Predicate::within, Predicate::contains},
    {"s_contains", Predicate::contains, Predicate::within},
});

/// In the order of `TemporalRelation`.
constexpr auto temporal_functions = std::to_array<std::string_view>(
    {"t_after", "t_before", "t_contains", "t_disjoint", "t_during", "t_equals", "t_finishedby",
     "t_finishes", "t_intersects", "t_meets", "t_metby", "t_overlappedby", "t_overlaps",
     "t_startedby", "t_starts"});

constexpr auto array_functions =
    std::to_array<std::string_view>({"a_contains", "a_containedby", "a_equals", "a_overlaps"});

}  // namespace

Expression ExpressionBuilder::function(const std::string& name, Operands arguments,
                                       std::size_t offset) const {
  const auto require_arguments = [&](std::size_t count) {
    if (arguments.size() == count) return;
    fail(offset, fmt::format("this function takes {}, and has {}",
                             count == 1 ? "one argument" : "two arguments", arguments.size()));
  };
  if (name == "bbox") return box(std::move(arguments), offset);
  if (name == "casei" || name == "accenti") {
    require_arguments(1);
    return node(name == "casei" ? Operator::fold_case : Operator::fold_accents,
                as_value(std::move(arguments[0])));
  }
  if (name == "date" || name == "timestamp") {
    require_arguments(1);
    return instant(std::move(arguments[0]), name == "date");
  }
  if (name == "interval") {
    require_arguments(2);
    Expression start = interval_end(std::move(arguments[0]), Instant::earliest());
    Expression end = interval_end(std::move(arguments[1]), Instant::latest());
    if (std::is_gt(compare(start.literal, end.literal)))
      fail(offset, "this interval ends before it starts");
    return node(Operator::interval, std::move(start), std::move(end));
  }
  if (const auto* const found = std::ranges::find(spatial_functions, name, &SpatialFunction::name);
      found != spatial_functions.end()) {
    require_arguments(2);
    Expression condition = spatial(found->predicate, found->converse, std::move(arguments));
    return name == "s_disjoint" ? node(Operator::negation, std::move(condition)) : condition;
  }
  if (const auto* const found = std::ranges::find(temporal_functions, name);
      found != temporal_functions.end()) {
    require_arguments(2);
    for (Expression& argument : arguments) argument = as_time(std::move(argument));
    Expression condition = node(Operator::temporal, std::move(arguments));
    condition.temporal = static_cast<TemporalRelation>(found - temporal_functions.begin());
    return condition;
  }
  if (std::ranges::find(array_functions, name) != array_functions.end()) {
    require_arguments(2);
    return on_arrays(name, std::move(arguments));
  }
  fail(offset, fmt::format("there is no function '{}'; there are CASEI, ACCENTI, DATE, TIMESTAMP, "
                           "INTERVAL, BBOX, and those of CQL2 that start with S_, T_ and A_",
                           excerpt(name)));
}

Expression ExpressionBuilder::instant(Expression text, bool is_date) const {
  const std::optional<Instant> parsed = text.value().as_instant();
  if (!parsed || parsed->is_date != is_date) {
    fail(text.offset, is_date ? "expected a date, such as '2024-05-01'"
                              : "expected a timestamp, such as '2024-05-01T20:21:34Z'");
  }
  text.literal = {.kind = Value::Kind::instant, .instant = *parsed};
  return text;
}

Expression ExpressionBuilder::interval_end(Expression end, Instant if_open) const {
  if (end.op == Operator::property) return end;
  const std::optional<Instant> parsed = end.text == ".." ? if_open : end.value().as_instant();
  if (!parsed)
    fail(end.offset, "expected a key, a date or a timestamp in quotes, or '..' for an open end");
  end.literal = {.kind = Value::Kind::instant, .instant = *parsed};
  return end;
}

Expression ExpressionBuilder::box(Operands edges, std::size_t offset) const {
  if (edges.size() != 4 && edges.size() != 6)
    fail(offset,
         "BBOX takes west, south, east and north, or those with a height after each corner");
  const auto edge = [&](std::size_t i) {
    if (edges[i].literal.kind != Value::Kind::number) fail(edges[i].offset, "expected a number");
    return static_cast<double>(edges[i].literal.number);
  };
  const Box window{edge(0), edge(1), edge(edges.size() / 2), edge(edges.size() / 2 + 1)};
  try {
    window_of(window, is_geographic_, rtree::no_box);
  } catch (const Error& error) {
    fail(offset, error.what());
  }
  return {.op = Operator::shape, .place = std::make_shared<Query>(Query{window})};
}

Expression ExpressionBuilder::spatial(Predicate predicate, Predicate converse,
                                      Operands arguments) const {
  Expression first = as_geometry(std::move(arguments[0]));
  Expression second = as_geometry(std::move(arguments[1]));
  if (first.op == Operator::shape && second.is_geometry()) {
    std::swap(first, second);
    predicate = converse;
  }
  Expression condition = node(Operator::spatial, std::move(first));
  condition.place = second.place ? second.place : std::make_shared<Query>();
  condition.place->predicate = predicate;
  return condition;
}

/// Arrays are compared as sets.
Expression ExpressionBuilder::on_arrays(std::string_view name, Operands arguments) const {
  const Expression a = as_array(std::move(arguments[0]));
  const Expression b = as_array(std::move(arguments[1]));
  if (name == "a_overlaps") return node(Operator::array_overlaps, a, b);
  if (name == "a_contains") return node(Operator::array_contains, a, b);
  if (name == "a_containedby") return node(Operator::array_contains, b, a);
  return node(Operator::all, node(Operator::array_contains, a, b),
              node(Operator::array_contains, b, a));
}

}  // namespace varve::spatial::cql
