#include "spatial/repair/salvage.h"

#include "core/base/merge_heap.h"
#include "rtree/entry/boxes.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/geometry/degrees.h"
#include "spatial/repair/index_consistency.h"
#include "spatial/repair/salvage_reader.h"
#include "spatial/schema/schema.h"
#include "spatial/schema/store_counters.h"
#include "spatial/write/bulk_load.h"
#include "spatial/write/engine_access.h"

namespace varve::spatial {
namespace {

constexpr std::size_t salvage_batch_bytes = std::size_t{1} << 20;

/// Visits the latest version of each feature, unless the newest entry for its id is a tombstone.
/// The order of the files may be unknown, so among records the highest sequence number wins.
void for_each_survivor(const SalvageReader& survivors,
                       const std::function<void(const Feature&)>& visit) {
  Feature feature;
  for (core::MergeHeap heap(survivors.cursors()); !heap.empty();) {
    const core::Entry newest = heap.top();
    std::optional<RecordView> latest;
    for (; !heap.empty() && heap.top().key == newest.key; heap.pop()) {
      if (!newest.value || !is_feature(heap.top())) continue;
      const RecordView record(heap.top());
      if (!latest || record.sequence() > latest->sequence()) latest = record;
    }
    if (!latest) continue;
    assign_feature(feature, newest.key, *latest);
    visit(feature);
  }
}

/// Guesses the schema when the manifest is lost: planar if the coordinates cannot be degrees, and
/// otherwise geographic.
Schema guessed_schema(const SalvageReader& survivors) {
  Box extent{0, 0, 1, 1};
  for_each_survivor(survivors, [&](const Feature& feature) {
    extent = rtree::unite(extent, feature.geometry().bounds().value_or(extent));
  });
  constexpr Box widest{-1e300, -1e300, 1e300, 1e300};
  return Schema({.planar = why_not_degrees(extent) ? std::optional(rtree::clipped(extent, widest))
                                                   : std::nullopt});
}

}  // namespace

void salvage(const core::Folder& folder, const IntegrityCheck& integrity,
             const core::Folder& destination, RepairReport& report) {
  const SalvageReader survivors(folder, integrity);
  report.losses = survivors.losses();
  const std::optional<core::Recovered>& old = integrity.store;
  core::Layout layout =
      (old ? Schema(old->manifest.layout) : guessed_schema(survivors)).new_layout();
  if (old) {
    layout.state =
        StoreCounters{.last_fresh_id = StoreCounters::read(old->buffer.view().state).last_fresh_id}
            .encoded();
    if (!side_trees_of(old->manifest.layout).empty())
      report.losses.emplace_back(
          "what OSM change files need: ingest an extract with `updatable` to apply more of them");
  }

  Database database = database_of(core::Engine::create(
      destination, std::move(layout), kind_of, core::Engine::Publish::with_first_transaction));
  {
    BulkLoad load(database);
    WriteBatch batch;
    for_each_survivor(survivors, [&](const Feature& feature) {
      batch.put(feature.id(), feature.geometry(), feature.properties());
      if (bodies_of(batch).size() >= salvage_batch_bytes) load.write(std::exchange(batch, {}));
    });
    load.write(std::move(batch));
    load.commit();
    report.saved = load.counts().inserted;
  }
  database.close();
  report.new_store = destination.path();
}

}  // namespace varve::spatial
