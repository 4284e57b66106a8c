#pragma once

#include <cstddef>
#include <memory>
#include <osmium/memory/buffer.hpp>
#include <utility>

#include "datasets/osm/object_spool.h"
#include "datasets/osm/seen_versions.h"
#include "datasets/osm/topology.h"
#include "datasets/pipeline/feature_source.h"

// An `OsmFile` (PBF, XML or JSON) yields libosmium objects. The `Resolver` gives ways their node
// locations and relations their member ways, from a `Topology`, and drops the duplicates that
// `SeenVersions` detects. Parallel tasks then turn the resolved objects into features
// (feature_builder.h), by the rules in tagging.h. The lookup tables (id_table.h) move to disk when
// they outgrow their budget (spill.h). Updatable stores load through updates/updater.h.

namespace varve::datasets {

/// Resolves the references of each OSM object in an ingest. A way or a relation whose nodes or
/// member ways are not all known is set aside, so objects may come in any order and from any of the
/// files.
///
/// Resolved objects are appended to `work`, the input of `build_features`. Not thread-safe.
class Resolver {
 public:
  static constexpr std::size_t initial_bytes = 64 << 10;

  /// `options` and `memory` must outlive the resolver. `memory` is the budget for the lookup
  /// tables, and may be null.
  Resolver(const ReadOptions& options, Spill* memory)
      : options_(options), memory_(memory), topology_(memory), seen_versions_(memory) {}

  /// `may_repeat` says whether this file's objects may occur again, in this file or in another.
  void start_file(bool may_repeat);

  bool may_repeat() const { return may_repeat_; }

  /// For the only file, if it turns out that its objects may repeat. Those that have been taken,
  /// which must have been in order, must all be taken again.
  void restart_with_repeats();

  void take(osmium::OSMObject& object, osmium::memory::Buffer& work);

  /// Records the location of a node without making a feature of it.
  void locate(std::int64_t node, osmium::Location location) { topology_.add(node, location); }

  /// Retries a way or a relation that was set aside. If it is still incomplete it is set aside
  /// again, unless `is_last_chance`: then it is passed on with the parts that are known.
  void retry(osmium::OSMObject& object, osmium::memory::Buffer& work, bool is_last_chance);

  // Hand over the objects that were set aside. Pass all the ways to `retry` before asking for the
  // relations.
  std::unique_ptr<ObjectSpool> waiting_ways() { return std::exchange(ways_, new_spool()); }
  std::unique_ptr<ObjectSpool> waiting_relations() {
    return std::exchange(relations_, new_spool());
  }

 private:
  std::unique_ptr<ObjectSpool> new_spool() const { return std::make_unique<ObjectSpool>(memory_); }

  void wait(const osmium::OSMObject& object);
  void pass_on(const osmium::OSMObject& object, osmium::memory::Buffer& work);
  void withdraw_older(const osmium::OSMObject& object, osmium::memory::Buffer& work);

  const ReadOptions& options_;
  Spill* memory_;
  Topology topology_;
  SeenVersions seen_versions_;
  std::size_t files_ = 0;
  bool may_repeat_ = false;
  std::unique_ptr<ObjectSpool> ways_ = new_spool();
  std::unique_ptr<ObjectSpool> relations_ = new_spool();
  osmium::memory::Buffer member_ways_{initial_bytes};  // The members of the current relation.
};

}  // namespace varve::datasets
