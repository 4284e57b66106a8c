#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/btree/entry.h"
#include "core/version/version.h"

// Cross-checks the trees of a store, once each component has been verified by itself: every record
// of the primary must be a valid feature, and every index must hold exactly the entries that those
// features imply. A mismatch throws.

namespace varve::spatial {

/// The count and an order-independent hash of a set of (id, box) entries.
struct IndexDigest {
  std::uint64_t entries = 0;
  std::uint64_t digest = 0;

  friend bool operator==(const IndexDigest&, const IndexDigest&) = default;
};

/// Whether an entry of the primary tree decodes as a well-formed feature.
bool is_feature(const core::Entry& entry);

/// The same for a value without its dictionary. Packed properties are not looked at.
bool may_be_feature(std::string_view value, bool is_packed);

/// Verifies every feature and the stored feature count. Returns the digest that each index should
/// have.
std::vector<IndexDigest> verify_features(const core::Version& version);

void verify_index(const core::Version& version, std::size_t index, const IndexDigest& expected);

}  // namespace varve::spatial
