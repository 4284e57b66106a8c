#pragma once

#include <cstdint>
#include <vector>

#include "core/base/key.h"

namespace varve::core {

/// A key, and the size of the entries that start with it in one run.
struct Bin {
  Key key;
  std::uint64_t size = 0;
};

/// How entries are spread over the keys, in key order. Its last bin has the greatest key.
using Histogram = std::vector<Bin>;

/// The keys before which entries are to be cut into parts of at most about `part_size`, rising.
using KeyPartitioner = std::vector<OwnedKey> (*)(const Histogram& histogram,
                                                 std::uint64_t part_size);

}  // namespace varve::core
