#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "varve/snapshot.h"

namespace varve::python {

/// The ids `auto:N` of a store with N in some range.
struct FreshIdCount {
  std::uint64_t count = 0;
  std::int64_t highest = 0;
};

/// Of those with N above `after`, and no more than `last`.
FreshIdCount count_fresh_ids(const Reader& store, std::int64_t after, std::int64_t last);

/// Deals the features of a store out to shards, as lines of GeoJSON. For one thread.
class Splitter {
 public:
  /// The id `auto:(mark + i)`, for i above zero, becomes `auto:(base + i)`.
  Splitter(const Reader& store, std::uint32_t shards, std::int64_t mark, std::int64_t base);
  Splitter(const Splitter&) = delete;
  Splitter& operator=(const Splitter&) = delete;

  /// The next lines of each shard; no shards at the end.
  std::vector<std::string> take();

 private:
  Range<Feature> features_;
  Range<Feature>::iterator at_;
  std::uint32_t shards_;
  std::int64_t mark_;
  std::int64_t base_;
};

}  // namespace varve::python
