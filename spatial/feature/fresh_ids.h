#pragma once

#include <cstdint>
#include <vector>

#include "varve/id.h"

namespace varve::spatial {

/// Gives out the ids `auto:N` for features that have none, each above every such id seen so far.
class FreshIds {
 public:
  /// `last` is the highest N that the store has ever held.
  explicit FreshIds(std::uint64_t last) : last_(static_cast<std::int64_t>(last)) {}

  /// Throws `limit_exceeded` if N would pass 64 signed bits.
  Id next();

  /// Notes an id that a feature came with, so that `next` never gives it.
  void see(const Id& id);

  /// Whether `next` has returned this id.
  bool has_given(const Id& id) const;

 private:
  struct Span {
    std::int64_t first;
    std::int64_t last;
  };

  std::int64_t last_;
  std::vector<Span> given_;  // In rising order.
};

}  // namespace varve::spatial
