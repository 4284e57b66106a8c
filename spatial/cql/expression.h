#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "spatial/cql/value.h"
#include "spatial/refiners/area.h"
#include "varve/query.h"

// Filters in the text form of OGC's Common Query Language (CQL2, OGC 21-065). `parse` runs the
// grammar in parser.cpp, whose actions have an `ExpressionBuilder` check and assemble an
// `Expression`. evaluation.h tests a feature against that, and pushdown.h finds the parts of it
// that an index can answer. docs/filters.md has the language.

namespace varve::spatial::cql {

inline constexpr std::size_t max_filter_size = std::size_t{1} << 20;

/// How deeply parentheses, functions and operators may lie inside one another.
inline constexpr std::size_t max_filter_depth = 100;

enum class Operator : std::uint8_t {
  // Values.
  literal,
  property,
  add,
  subtract,
  multiply,
  divide,
  divide_whole,
  remainder,
  power,
  fold_case,
  fold_accents,

  // Operands that only some functions take.
  list,  ///< Parentheses: an array, or with one operand perhaps just that operand.
  interval,
  shape,

  // Conditions.
  all,
  any,
  negation,
  equal,
  less,
  greater,
  like,
  in,  ///< The first operand is among the others.
  is_null,
  spatial,
  temporal,
  array_contains,
  array_overlaps,
};

/// A node of a filter. For one thread at a time.
struct Expression {
  Operator op = Operator::literal;
  std::vector<Expression> operands = {};
  std::size_t offset = 0;  ///< Where it starts in the filter's text.
  std::size_t depth = 1;

  std::string text = {};  ///< A property's key, or the text of a literal.
  Value literal = {};     ///< Without its text.

  /// Of `in`: the other operands are literals of one kind, in rising order.
  bool is_sorted = false;

  TemporalRelation temporal = TemporalRelation::equals;

  /// A `shape` has a window or a geometry here. So has a `spatial` condition, with the predicate,
  /// unless its second operand is the feature's geometry. Its only other operand is the first.
  std::shared_ptr<Query> place = nullptr;

  /// Of `spatial`: `place`, prepared by the first evaluation.
  mutable std::shared_ptr<Area> area = nullptr;

  Value value() const { return {literal.kind, text, literal.number, literal.instant}; }

  bool is_condition() const {
    return op >= Operator::all || (op == Operator::literal && literal.kind == Value::Kind::boolean);
  }

  /// Whether this names the feature's geometry, where a geometry may stand.
  bool is_geometry() const {
    return op == Operator::property && (text == "geom" || text == "geometry");
  }
};

/// Throws `invalid_argument`, with a message that shows the place and what was expected there, or
/// `limit_exceeded`.
Expression parse(std::string_view filter, bool is_geographic);

}  // namespace varve::spatial::cql
