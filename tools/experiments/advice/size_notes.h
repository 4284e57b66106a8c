#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tools/experiments/advice/comparison.h"

namespace varve::experiments {

inline std::string_view baseline_in_words(const Situation& situation) {
  return situation.is_store ? "the store's own options" : "the defaults";
}

/// Says how the user's store differs in size from those of the trials, and what a larger one would
/// change. `advised` is the recommended row, and `once_grown` the best at the size of the trials.
std::vector<std::string> size_notes(const Comparison& comparison, std::size_t advised,
                                    std::size_t once_grown);

}  // namespace varve::experiments
