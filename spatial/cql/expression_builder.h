#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "spatial/cql/expression.h"

namespace varve::spatial::cql {

/// Assembles an expression on a stack as the parser recognises its parts, and checks that each
/// operator gets operands of the right sort. Each call takes the piece of the filter that was
/// recognised, and throws if it makes no sense.
///
/// The shorthands of the language become their meanings here: `a <= b` is NOT `a > b`, BETWEEN is
/// two comparisons, and S_DISJOINT is NOT S_INTERSECTS.
class ExpressionBuilder {
 public:
  /// The filter must outlive the builder.
  ExpressionBuilder(std::string_view filter, bool is_geographic)
      : filter_(filter), is_geographic_(is_geographic) {}

  // Each pushes an operand.
  void number(std::string_view piece);
  void quoted_text(std::string_view piece);
  void boolean(std::string_view piece, bool truth);
  void name(std::string_view piece);
  void shape(std::string_view piece);

  // Each replaces the operands on top.
  void binary(std::string_view piece, Operator op);
  void logical(std::string_view piece, Operator op);
  void negate(std::string_view piece);
  void minus(std::string_view piece);
  void is_null(std::string_view piece);
  void between(std::string_view piece);
  void in(std::string_view piece);
  void call(std::string_view piece);

  /// `close_list` makes a list of the operands that have been pushed since `open_list`.
  void open_list(std::string_view piece);
  void close_list(std::string_view piece);

  /// Bound the recursion of the parser.
  void descend(std::string_view piece);
  void ascend(std::string_view piece);

  [[noreturn]] void expected(std::string_view piece, std::string_view what);

  Expression finish();

 private:
  using Operands = std::vector<Expression>;

  std::size_t offset_of(std::string_view piece) const;
  [[noreturn]] void fail(std::size_t offset, std::string_view cause) const;
  [[noreturn]] void fail_as_too_deep(std::size_t offset) const;

  Expression pop();

  // Each takes away any parentheses, and throws unless the rest is of that sort.
  Expression as_condition(Expression operand) const;
  Expression as_value(Expression operand) const;
  Expression as_time(Expression operand) const;
  Expression as_geometry(Expression operand) const;

  /// Throws unless the operand is a list or a property.
  Expression as_array(Expression operand) const;

  /// Makes a node that starts where its first operand does. A value made of literals is worked out.
  Expression node(Operator op, Operands operands) const;
  Expression node(Operator op, Expression first) const;
  Expression node(Operator op, Expression first, Expression second) const;

  Expression function(const std::string& name, Operands arguments, std::size_t offset) const;
  Expression instant(Expression text, bool is_date) const;
  Expression interval_end(Expression end, Instant if_open) const;
  Expression box(Operands edges, std::size_t offset) const;
  Expression spatial(Predicate predicate, Predicate converse, Operands arguments) const;
  Expression on_arrays(std::string_view name, Operands arguments) const;

  std::string_view filter_;
  bool is_geographic_;
  Operands stack_;
  std::vector<std::size_t> list_starts_;  // Sizes of the stack.
  std::size_t depth_ = 0;
};

}  // namespace varve::spatial::cql
