#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "core/version/version.h"

// Whether the trees of a store, each sound in itself, say the same. What does not hold throws.

namespace varve::spatial {

/// Stands for a set of entries, in whatever order they come.
struct IndexDigest {
  std::uint64_t entries = 0;
  std::uint64_t digest = 0;

  friend bool operator==(const IndexDigest&, const IndexDigest&) = default;
};

/// Whether a value of the primary tree is a feature that could have been written.
bool is_feature(std::string_view value);

/// Verifies each feature and their number, and returns what each index should hold.
std::vector<IndexDigest> verify_features(const core::Version& version);

void verify_index(const core::Version& version, std::size_t index, const IndexDigest& expected);

}  // namespace varve::spatial
