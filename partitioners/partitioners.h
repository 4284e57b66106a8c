#pragma once

#include <memory>

#include "core/tree/key_partitioner.h"
#include "rtree/entry/partitioner.h"

// Each factory is in the file named after its partitioner.

// Partitioners decide where the output of a merge is cut into components. For an R-tree, a
// `rtree::Partitioner` plans a `rtree::Partition` that routes each entry to a part: Size cuts the
// comparator's order into equal ranges, while STR and R*-Grove cut the plane into a `CutTree` from
// a sample of the entries. For the primary B+-tree, Local-Range and Global-Range choose cut keys
// from a histogram, for flushes as well as merges.

namespace varve::partitioners {

std::shared_ptr<const rtree::Partitioner> make_size();
std::shared_ptr<const rtree::Partitioner> make_str();
std::shared_ptr<const rtree::Partitioner> make_rstar_grove();

// Two `core::KeyPartitioner`s, in key_ranges.cpp. Local-Range halves the range of the keys being
// written. Global-Range halves the whole key space, so that different runs are cut at the same
// keys.
std::vector<core::OwnedKey> cuts_by_local_range(const core::Histogram& histogram,
                                                std::uint64_t part_size);
std::vector<core::OwnedKey> cuts_by_global_range(const core::Histogram& histogram,
                                                 std::uint64_t part_size);

}  // namespace varve::partitioners
