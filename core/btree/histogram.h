#pragma once

#include <cstdint>
#include <vector>

#include "core/btree/btree_memory.h"
#include "core/component.h"

namespace varve::core {

/// A key, and the size of the entries that start with it in one run.
struct Bin {
  Key key;
  std::uint64_t size = 0;
};

/// How entries are spread over the keys, in key order. Its last bin has the greatest key.
using Histogram = std::vector<Bin>;

/// In bins of at least `bin_size`, or of one leaf. It reads no entry: a writer has noted each
/// leaf's first key and size as they streamed by. The runs must outlive the result.
Histogram histogram_of(const std::vector<Components>& runs, std::uint64_t bin_size);

/// The keys before which entries are to be cut into parts of at most about `part_size`, rising.
using KeyPartitioner = std::vector<OwnedKey> (*)(const Histogram& histogram,
                                                 std::uint64_t part_size);

/// The `KeyPartitioner` that fills each part before it starts the next.
std::vector<OwnedKey> cuts_by_size(const Histogram& histogram, std::uint64_t part_size);

}  // namespace varve::core
