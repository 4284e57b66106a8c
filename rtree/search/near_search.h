#pragma once

#include <optional>

#include "core/base/frontier.h"
#include "rtree/search/search.h"

namespace varve::rtree {

/// Gives lower bounds on the distance from the origin of a nearest search to a box.
class MinDistance {
 public:
  virtual ~MinDistance() = default;

  /// A cheap lower bound on the distance to any point in the box, whose edges may be infinite.
  virtual double at_least(const Box& box) const = 0;

  /// Given the `bound` that `at_least` returned for the box, returns a lower bound that may be
  /// tighter, at many times the cost.
  virtual double tightened(const Box& /*box*/, double bound) const { return bound; }
};

/// Finds the live entries of an index, each once, in the order of the lower bounds on their
/// distances. Each index structure has an implementation.
class NearSearch {
 public:
  virtual ~NearSearch() = default;

  /// A lower bound on the distance of every entry not yet returned; `nullopt` once the search has
  /// ended.
  virtual std::optional<double> horizon() const = 0;

  /// Pops the nearest item from the queue, which must not be empty. Returns a live entry, whose id
  /// is valid as long as the version. Returns `nullopt` after skipping a cancelled entry, or after
  /// expanding a node or cell into the queue.
  virtual std::optional<Entry> step() = 0;

  virtual Visits visits() const = 0;
};

}  // namespace varve::rtree
