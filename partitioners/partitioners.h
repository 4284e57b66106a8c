#pragma once

#include <memory>

#include "core/tree/key_partitioner.h"
#include "rtree/entry/partitioner.h"

// Each of these is in the file of its name.

namespace varve::partitioners {

std::shared_ptr<const rtree::Partitioner> make_size();
std::shared_ptr<const rtree::Partitioner> make_str();
std::shared_ptr<const rtree::Partitioner> make_rstar_grove();

// Two `core::KeyPartitioner`s, in key_ranges.cpp. The first halves the range of the keys at hand.
// The second halves that of all possible keys, so that different runs are cut at the same keys.
std::vector<core::OwnedKey> cuts_by_local_range(const core::Histogram& histogram,
                                                std::uint64_t part_size);
std::vector<core::OwnedKey> cuts_by_global_range(const core::Histogram& histogram,
                                                 std::uint64_t part_size);

}  // namespace varve::partitioners
