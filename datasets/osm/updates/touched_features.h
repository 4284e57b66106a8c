#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>

#include "datasets/osm/spill.h"
#include "datasets/pipeline/feature_source.h"
#include "varve/snapshot.h"

namespace varve::datasets {

/// The ids of the OSM features that a load has put or erased. A load may write a feature several
/// times, or write it as it was, so what has changed is found at the end.
class TouchedFeatures {
 public:
  using Visit = std::function<void(const Id&, const std::optional<Feature>& before,
                                   const std::optional<Feature>& after)>;

  /// `memory` must outlive this object.
  explicit TouchedFeatures(Spill* memory)
      : numbers_{Numbers(memory), Numbers(memory), Numbers(memory)} {}

  void add(const FeatureBatch& batch);

  /// Visits, in the order of ids, each feature that is `wanted` and differs between the two
  /// readers.
  void for_each_change(const Reader& before, const Reader& after,
                       const std::function<bool(const Id&)>& wanted, const Visit& visit);

 private:
  using Numbers = SpilledArray<std::int64_t>;

  void add(const Id& id);

  std::array<Numbers, 3> numbers_;  // Of nodes, ways and relations.
};

}  // namespace varve::datasets
