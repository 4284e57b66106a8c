#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "core/base/key.h"

namespace varve::core {

struct Layout;

/// Tells which keys of a lazily kept tree still count, by the flushed components of the others.
///
/// Memory components are no evidence: a crash may yet undo what is in them.
using Sieve = std::function<std::vector<bool>(const Layout&, std::span<const Key>)>;

/// Puts the keys of a merge through a sieve, many at a time.
class Sifting {
 public:
  /// Both must outlive the sifting, and so must the tails of the keys.
  Sifting(const Sieve& sieve, const Layout& layout) : sieve_(sieve), layout_(layout) {}

  void add(const Key& key) {
    keys_.push_back(key);
    if (keys_.size() == batch_size) sift();
  }

  /// For each key in turn, whether it stays.
  std::vector<bool> finish() {
    sift();
    return std::move(stays_);
  }

 private:
  /// The more keys are looked up together, the closer they lie in the other tree.
  static constexpr std::size_t batch_size = 16384;

  void sift() {
    const std::vector<bool> verdicts = sieve_(layout_, keys_);
    stays_.insert(stays_.end(), verdicts.begin(), verdicts.end());
    keys_.clear();
  }

  const Sieve& sieve_;
  const Layout& layout_;
  std::vector<Key> keys_;
  std::vector<bool> stays_;
};

}  // namespace varve::core
