#pragma once

#include <cstdint>
#include <map>
#include <osmium/memory/buffer.hpp>
#include <span>
#include <vector>

#include "datasets/osm/spill.h"
#include "datasets/osm/updates/records.h"
#include "datasets/osm/updates/version_rules.h"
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

/// How much of one file the store had before.
struct Overlap {
  std::uint64_t objects = 0;
  std::uint64_t known = 0;  ///< Those that the store had, at any version.
  std::uint64_t newer = 0;  ///< Those of the known that came with a higher version.
};

/// Writes OSM objects to the side trees, by the rules of version_rules.h. Call it only from the
/// thread that currently writes to the load.
class Recorder {
 public:
  /// All three arguments must outlive the recorder. The load must already have the side trees.
  Recorder(spatial::BulkLoad& load, const ReadOptions& options, Changed& changed);

  /// Whether the store held any OSM object before this load, or any feature that one might replace.
  bool is_update() const { return is_update_ || had_features_; }

  /// The rules hold for the objects that are recorded from now on.
  void start_file(const FileRules& rules);

  /// Of the objects since `start_file`.
  const Overlap& overlap() const { return overlap_; }

  /// Records the objects; one that is not visible is a deletion. Returns the changes to the
  /// features of nodes. Ways and relations are left to the `Rebuilder`, once all their parts are
  /// known.
  FeatureBatch record(const osmium::memory::Buffer& objects);

 private:
  using Objects = std::span<const osmium::OSMObject* const>;

  bool takes(const osmium::OSMObject& object, std::optional<ObjectState>& state);
  bool is_kept_in_use(const osmium::OSMObject& deleted) const;
  void note_reuse(const osmium::OSMObject& object, std::uint32_t known_version);
  void record_nodes(Objects nodes);
  void record_node(Objects versions, std::vector<NodeRecord>& block);
  void record_parents(Objects parents, SideTree tree);
  void relink(const osmium::OSMObject& whole, std::vector<std::int64_t> old_parts);

  spatial::BulkLoad& load_;
  const ReadOptions& options_;
  Changed& changed_;
  bool is_update_;
  bool had_features_;
  FileRules rules_;
  Overlap overlap_;

  // Output for the buffer being recorded.
  spatial::SideBatch batch_;
  osmium::memory::Buffer features_;
  std::vector<Id> outdated_;
  std::map<std::string, std::uint64_t> skipped_;
  std::uint64_t not_newer_ = 0;
  std::uint64_t reused_ids_ = 0;
};

}  // namespace varve::datasets
