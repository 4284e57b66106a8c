#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <vector>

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

/// What a best-first search has seen and not yet taken.
template <class T>
class Frontier {
 public:
  void push(double distance, const T& item) {
    heap_.push_back({distance, item});
    std::ranges::push_heap(heap_, std::greater(), &Waiting::distance);
  }

  std::optional<double> horizon() const {
    return heap_.empty() ? std::nullopt : std::optional(heap_.front().distance);
  }

  T pop() {
    std::ranges::pop_heap(heap_, std::greater(), &Waiting::distance);
    const T nearest = heap_.back().item;
    heap_.pop_back();
    return nearest;
  }

 private:
  struct Waiting {
    double distance;
    T item;
  };

  std::vector<Waiting> heap_;
};

}  // namespace varve::rtree
