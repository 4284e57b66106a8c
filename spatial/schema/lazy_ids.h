#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/version/layout.h"

// A lazy index is never told that an entry has gone. Instead its ids end in the sequence number of
// the batch that wrote them, and an entry counts while the feature's record has that number.

namespace varve::spatial {

struct LazyId {
  core::Key id;
  std::uint64_t sequence = 0;
};

core::OwnedKey lazy_id(const core::Key& id, std::uint64_t sequence);
LazyId read_lazy_id(const core::Key& key);

/// The `core::MergeFilter` of a lazy index.
std::vector<bool> filter_lazy_ids(const core::Layout& layout, std::span<const core::Key> keys);

}  // namespace varve::spatial
