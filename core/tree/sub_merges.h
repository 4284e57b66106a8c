#pragma once

#include <cstdint>
#include <vector>

#include "core/tree/component.h"

namespace varve::core {

/// A group of a merge's input components that overlaps no other input, and so can be merged
/// independently.
struct SubMerge {
  std::vector<Components> inputs;  ///< Newest run first.

  /// A lone component, which need not be rewritten.
  bool is_move() const { return inputs.size() == 1 && inputs.front().size() == 1; }
};

/// Splits a merge into sub-merges, in key order. The components of each run must be disjoint.
/// Adjacent groups that are each smaller than `small_size` are combined; otherwise tiny flushes
/// would stay tiny files for ever.
std::vector<SubMerge> sub_merges_of(const std::vector<Components>& runs, std::uint64_t small_size);

}  // namespace varve::core
