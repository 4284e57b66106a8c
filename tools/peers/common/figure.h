#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace varve::peers {

/// One cell of the table, with the answers that were given while it was timed.
struct Figure {
  enum class Better : std::uint8_t { lower, higher, not_compared };

  std::string name;  ///< The same for every contender.
  double value = 0;
  Better better = Better::lower;

  std::vector<std::uint64_t> answers = {};

  /// Of searches for the nearest: the true distances in metres of each one's points, rising.
  std::vector<double> distances = {};
};

/// A contender's figures.
struct Column {
  std::string name;
  std::vector<Figure> figures;
};

/// Throws if a peer has answered anything otherwise than varve.
void require_same_answers(const Column& ours, const Column& theirs);

/// As Markdown. The first column is varve's, and each other cell says how many times better it is.
void print_table(const std::vector<Column>& columns);

}  // namespace varve::peers
