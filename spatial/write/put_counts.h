#pragma once

#include <cstdint>

namespace varve::spatial {

/// How many features some writes have inserted, replaced and deleted.
struct PutCounts {
  std::uint64_t inserted = 0;
  std::uint64_t replaced = 0;
  std::uint64_t deleted = 0;

  /// New features that a bulk load left out, since they lie outside its region.
  std::uint64_t outside = 0;

  /// Of `replaced`, the puts that replaced a feature of the same bulk load.
  std::uint64_t repeated = 0;

  /// Of `replaced`, the puts of an id `auto:N` that replaced a feature from before the bulk load.
  std::uint64_t displaced = 0;

  /// Features that a bulk load left out, since they do not meet its selection.
  std::uint64_t filtered_out = 0;

  PutCounts& operator+=(const PutCounts& more) {
    inserted += more.inserted;
    replaced += more.replaced;
    deleted += more.deleted;
    outside += more.outside;
    repeated += more.repeated;
    displaced += more.displaced;
    filtered_out += more.filtered_out;
    return *this;
  }
};

}  // namespace varve::spatial
