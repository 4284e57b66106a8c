#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "spatial/write/bulk_load.h"

namespace varve::datasets {

/// Tells which features have been written by anything but an OSM load, from the sequence numbers of
/// the batches that came between those loads. A store of format version 1 does not keep them.
class LocalEdits {
 public:
  /// `before` is the store at the start of this load. The view is kept.
  explicit LocalEdits(spatial::SideView before);

  bool empty() const { return ranges_.empty(); }
  void clear() { ranges_.clear(); }

  /// Whether the store had this feature, and not from an OSM load.
  bool has(const Id& id) const;

  /// Call it after the load's last feature.
  void save(spatial::BulkLoad& load) const;

 private:
  /// The batches above `after`, up to `last`.
  struct Batches {
    std::uint64_t after;
    std::uint64_t last;
  };

  spatial::SideView before_;
  std::vector<Batches> ranges_;  // Ascending.
};

}  // namespace varve::datasets
