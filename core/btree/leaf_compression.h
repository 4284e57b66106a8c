#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "core/base/mutex.h"
#include "core/btree/leaf.h"

// Leaves that are stored as Zstandard frames. Reading one takes several microseconds, so this suits
// only trees that no query reads.

namespace varve::core {

/// Returns the stored form of the leaf, and empties the builder.
std::string compress_leaf(LeafBuilder& leaf);

/// Reads the compressed leaves of one file. It keeps the last one, since sorted lookups and short
/// scans come back to it. Safe to share between threads.
class LeafDecompressor {
 public:
  /// The result owns its bytes. Throws `corrupt` if these are not a compressed leaf.
  Leaf read(const CheckedFile& file, std::uint64_t offset, std::uint64_t size) const;

 private:
  mutable Mutex mutex_;
  mutable std::uint64_t last_offset_ VARVE_GUARDED_BY(mutex_) = 0;
  mutable Leaf last_ VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::core
