#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/version/layout.h"

// The key of an entry in a lazy index, which gets no negative entries. Instead, each id is suffixed
// with the sequence number of the batch that wrote it, and the entry is live only while the
// feature's record has the same number.

namespace varve::spatial {

struct LazyId {
  core::Key id;
  std::uint64_t sequence = 0;
};

core::OwnedKey lazy_id(const core::Key& id, std::uint64_t sequence);
LazyId read_lazy_id(const core::Key& key);

/// The `core::MergeFilter` of a lazy index. Returns, for each key, whether its entry is still live
/// according to the flushed components of the primary.
std::vector<bool> filter_lazy_ids(const core::Layout& layout, std::span<const core::Key> keys);

}  // namespace varve::spatial
