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

/// The ids of the objects that a load has changed, in any order and some more than once.
struct Changed {
  explicit Changed(Spill* memory) : nodes(memory), ways(memory), relations(memory) {}

  SpilledArray<std::int64_t> nodes;  ///< Only those that an older way may have lost or moved.
  SpilledArray<std::int64_t> ways;
  SpilledArray<std::int64_t> relations;
};

/// Writes OSM objects to the side trees, unless those have a later version. For one thread at a
/// time, which must be the one whose turn it is to write to the load.
class Recorder {
 public:
  /// All three must outlive the recorder. The load must have the side trees.
  Recorder(spatial::BulkLoad& load, const ReadOptions& options, Changed& changed);

  /// Whether the store had any OSM object before, or any feature that one might replace.
  bool is_update() const { return is_update_ || had_features_; }

  /// An object that is not visible is deleted. Returns what becomes of the features of the nodes;
  /// ways and relations must wait until all of their parts are known.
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
  void record_wholes(Objects wholes, SideTree tree);
  void relink(const osmium::OSMObject& whole, std::vector<std::int64_t> old_parts);

  spatial::BulkLoad& load_;
  const ReadOptions& options_;
  Changed& changed_;
  bool is_update_ = false;
  bool had_features_ = false;

  // Of the buffer at hand.
  spatial::SideBatch batch_;
  osmium::memory::Buffer features_;
  std::vector<Id> outdated_;
  std::uint64_t not_newer_ = 0;
  std::uint64_t reused_ids_ = 0;
};

}  // namespace varve::datasets
