#pragma once

#include <cstdint>
#include <osmium/memory/buffer.hpp>
#include <span>
#include <vector>

#include "datasets/osm/spill.h"
#include "datasets/osm/updates/records.h"
#include "datasets/pipeline/feature_source.h"
#include "spatial/write/bulk_load.h"

namespace varve::datasets {

/// The ids of the objects that a load has changed, unordered and with duplicates.
struct Changed {
  explicit Changed(Spill* memory) : nodes(memory), ways(memory), relations(memory) {}

  /// Only nodes that an update has added, moved or deleted, which may affect stored ways.
  SpilledArray<std::int64_t> nodes;

  SpilledArray<std::int64_t> ways;
  SpilledArray<std::int64_t> relations;
};

/// Writes OSM objects to the side trees, skipping any that is older than the stored version. Call
/// it only from the thread that currently writes to the load.
class Recorder {
 public:
  /// All three arguments must outlive the recorder. The load must already have the side trees.
  Recorder(spatial::BulkLoad& load, const ReadOptions& options, Changed& changed);

  /// Whether the store held any OSM object before this load, or any feature that one might replace.
  bool is_update() const { return is_update_ || had_features_; }

  /// Records the objects; one that is not visible is a deletion. Returns the changes to the
  /// features of nodes. Ways and relations are left to the `Rebuilder`, once all their parts are
  /// known.
  FeatureBatch record(const osmium::memory::Buffer& objects);

 private:
  using Objects = std::span<const osmium::OSMObject* const>;

  struct Known {
    std::uint32_t version;
    bool is_deleted;
    bool has_tags;
  };

  bool supersedes(const osmium::OSMObject& object, const std::optional<Known>& known);
  void note_reuse(const osmium::OSMObject& object, std::uint32_t known_version);
  void record_nodes(Objects nodes);
  void record_node(Objects versions, std::vector<NodeRecord>& block);
  void record_parents(Objects parents, SideTree tree);
  void relink(const osmium::OSMObject& whole, std::vector<std::int64_t> old_parts);

  spatial::BulkLoad& load_;
  const ReadOptions& options_;
  Changed& changed_;
  bool is_update_ = false;
  bool had_features_ = false;

  // Output for the buffer being recorded.
  spatial::SideBatch batch_;
  osmium::memory::Buffer features_;
  std::vector<Id> outdated_;
  std::uint64_t not_newer_ = 0;
  std::uint64_t reused_ids_ = 0;
};

}  // namespace varve::datasets
