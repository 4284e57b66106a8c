#include "datasets/osm/updates/touched_features.h"

#include "datasets/osm/updates/records.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"

namespace varve::datasets {
namespace {

constexpr std::array osm_id_families = {spatial::IdFamily::node, spatial::IdFamily::way,
                                        spatial::IdFamily::relation};

bool are_same_features(const std::optional<Feature>& a, const std::optional<Feature>& b) {
  if (!a || !b) return !a && !b;
  return a->properties() == b->properties() && a->geometry() == b->geometry();
}

}  // namespace

void TouchedFeatures::add(const FeatureBatch& batch) {
  for (const spatial::Operation& operation : spatial::operations_of(batch.writes))
    add(operation.id);
  for (const Id& id : batch.outdated) add(id);
}

void TouchedFeatures::add(const Id& id) {
  for (std::size_t type = 0; type < numbers_.size(); ++type) {
    if (const auto number = spatial::number_of(spatial::key_of(id), osm_id_families.at(type)))
      numbers_.at(type).push_back(*number);
  }
}

void TouchedFeatures::for_each_change(const Reader& before, const Reader& after,
                                      const std::function<bool(const Id&)>& wanted,
                                      const Visit& visit) {
  for (std::size_t type = 0; type < numbers_.size(); ++type) {
    sort_uniquely(numbers_.at(type));
    for (const std::int64_t number : numbers_.at(type)) {
      const Id id = spatial::numbered_id(osm_id_families.at(type), number);
      if (!wanted(id)) continue;
      const std::optional<Feature> old_feature = before.get(id);
      const std::optional<Feature> new_feature = after.get(id);
      if (!are_same_features(old_feature, new_feature)) visit(id, old_feature, new_feature);
    }
  }
}

}  // namespace varve::datasets
