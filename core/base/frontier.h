#pragma once

#include <algorithm>
#include <cassert>
#include <functional>
#include <optional>
#include <vector>

namespace varve::core {

/// The priority queue of a best-first search: the items that it has seen and not yet visited, each
/// with a lower bound on its distance.
template <class T>
class Frontier {
 public:
  void push(double distance, const T& item) {
    heap_.push_back({distance, item});
    std::ranges::push_heap(heap_, std::greater(), &Waiting::distance);
  }

  /// Returns the least distance of any item, or `nullopt` if the queue is empty.
  std::optional<double> horizon() const {
    return heap_.empty() ? std::nullopt : std::optional(heap_.front().distance);
  }

  void clear() { heap_.clear(); }

  /// Removes and returns the item with the least distance.
  T pop() {
    assert(!heap_.empty());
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

}  // namespace varve::core
