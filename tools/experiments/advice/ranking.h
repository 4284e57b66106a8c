#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

// Chooses a configuration by its costs. Nothing here comes from a clock.

namespace varve::experiments {

/// Costs that differ by no more than this share are taken as equal.
inline constexpr double tie_margin = 0.03;

/// What the model makes of one configuration's counted work.
struct Contender {
  double writing = 0;            ///< For one write.
  std::vector<double> querying;  ///< For one query of each size.
  std::size_t changes = 0;       ///< How many of its options differ from the baseline's.

  /// The mean over the sizes.
  double query_cost() const;

  /// For one operation, if this share of all are queries and the others are writes.
  double overall(double reads) const { return reads * query_cost() + (1 - reads) * writing; }

  /// Whether this one is cheaper for a write, and for a query of every size.
  bool beats(const Contender& other) const;
};

/// Positions among the contenders.
struct Choice {
  std::size_t best = 0;
  std::vector<std::size_t> ties = {};  ///< The others that are within the margin of the cheapest.
};

/// Chooses among the `eligible` contenders, of which there must be one. Of those within the margin
/// of the cheapest that none of them beats, it takes the one with the fewest changes.
Choice choose(std::span<const Contender> contenders, std::span<const std::size_t> eligible,
              const std::function<double(const Contender&)>& cost);

}  // namespace varve::experiments
