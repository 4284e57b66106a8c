#pragma once

#include <cstdint>
#include <vector>

#include "core/tree/component.h"

namespace varve::core {

/// Components of a merge that overlap none of its others.
struct SubMerge {
  std::vector<Components> inputs;  ///< Newest run first.

  /// A lone component, which need not be rewritten.
  bool is_move() const { return inputs.size() == 1 && inputs.front().size() == 1; }
};

/// Splits a merge of runs whose components lie side by side, in their order. Neighbours that are
/// each below `small_size` stay together, or tiny flushes would stay tiny files for ever.
std::vector<SubMerge> sub_merges_of(const std::vector<Components>& runs, std::uint64_t small_size);

}  // namespace varve::core
