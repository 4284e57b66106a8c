#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "datasets/osm/updates/recorder.h"
#include "datasets/pipeline/feature_source.h"
#include "spatial/write/side_trees.h"

namespace varve::datasets {

/// Rebuilds the features of the ways and relations that a load has changed, directly or through
/// their nodes or member ways. It reads them from the side trees, after the load has recorded every
/// object.
class Rebuilder final : public FeatureSource {
 public:
  /// `is_update` says whether the store had data before this load. `options` and `changed` must
  /// outlive the source.
  Rebuilder(spatial::SideView sides, bool is_update, const ReadOptions& options, Changed& changed);

  Task next() override;
  std::uint64_t bytes_read() const override { return 0; }

 private:
  using Ids = std::span<const std::int64_t>;

  FeatureBatch rebuild(osmium::item_type type, Ids ids) const;

  spatial::SideView sides_;
  bool is_update_;
  const ReadOptions& options_;

  // The ways and relations that have not been given to a task yet.
  Ids ways_;
  Ids relations_;
};

}  // namespace varve::datasets
