#pragma once

#include <optional>

#include "core/base/frontier.h"
#include "rtree/search/search.h"

namespace varve::rtree {

/// Measures from the place that a search starts at.
class MinDistance {
 public:
  virtual ~MinDistance() = default;

  /// Nothing in the box, whose edges may be infinite, is nearer than this.
  virtual double at_least(const Box& box) const = 0;

  /// Given what `at_least` has said of the box, a bound that may be closer, at many times the cost.
  virtual double tightened(const Box& /*box*/, double bound) const { return bound; }
};

/// Finds the live entries of an index, each once, nearer ones first, whatever its structure.
class NearSearch {
 public:
  virtual ~NearSearch() = default;

  /// Nothing that is still to come is nearer than this. Empty at the end.
  virtual std::optional<double> horizon() const = 0;

  /// Takes what lies at the horizon: an entry, whose id lasts as long as the version, or a part of
  /// the index, which it opens.
  virtual std::optional<Entry> step() = 0;

  virtual Visits visits() const = 0;
};

}  // namespace varve::rtree
