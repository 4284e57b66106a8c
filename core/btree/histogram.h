#pragma once

#include <cstdint>
#include <vector>

#include "core/tree/component.h"
#include "core/tree/key_partitioner.h"

namespace varve::core {

/// Returns a histogram of the runs, in bins of whole leaves that close once they reach `bin_size`.
/// Reads no entries, only each leaf's first key and size from the file's metadata. The runs must
/// outlive the result.
Histogram histogram_of(const std::vector<Components>& runs, std::uint64_t bin_size);

/// The `KeyPartitioner` that fills each part before it starts the next.
std::vector<OwnedKey> cuts_by_size(const Histogram& histogram, std::uint64_t part_size);

}  // namespace varve::core
