#pragma once

#include <cstdint>
#include <vector>

#include "core/base/key.h"

namespace varve::core {

/// A range of consecutive entries in one run: its first key, and its total size.
struct Bin {
  Key key;
  std::uint64_t size = 0;
};

/// How entries are spread over the keys, in key order. Its last bin has the greatest key.
using Histogram = std::vector<Bin>;

/// Chooses where to cut entries into parts of at most about `part_size`. Returns ascending keys,
/// each of which starts a new part.
using KeyPartitioner = std::vector<OwnedKey> (*)(const Histogram& histogram,
                                                 std::uint64_t part_size);

}  // namespace varve::core
