#pragma once

#include <cstdint>
#include <vector>

#include "core/tree/component.h"
#include "core/tree/key_partitioner.h"

namespace varve::core {

/// In bins of at least `bin_size`, or of one leaf. It reads no entry: a writer has noted each
/// leaf's first key and size as they streamed by. The runs must outlive the result.
Histogram histogram_of(const std::vector<Components>& runs, std::uint64_t bin_size);

/// The `KeyPartitioner` that fills each part before it starts the next.
std::vector<OwnedKey> cuts_by_size(const Histogram& histogram, std::uint64_t part_size);

}  // namespace varve::core
