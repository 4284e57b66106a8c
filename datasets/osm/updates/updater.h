#pragma once

#include <memory>
#include <optional>

#include "datasets/osm/osm_file.h"
#include "datasets/osm/updates/recorder.h"

// An updatable store keeps the OSM objects themselves in side trees (records.h), with reverse links
// from nodes to ways and from ways to relations. A load has two phases. First the `Recorder` writes
// each object to the side trees, and notes the changed ids. After the last file, the `Rebuilder`
// follows the links, and rebuilds the features of all affected ways and relations.

namespace varve::datasets {

/// Drives both phases for the OSM files of one load, and tracks the replication state. It must
/// outlive the sources that it returns.
class Updater {
 public:
  /// Adds the side trees if the store lacks them. All three arguments must outlive the updater.
  Updater(spatial::BulkLoad& load, const ReadOptions& options, Spill* memory);

  /// Sets `all_nodes` and `keep_incomplete` as the updatable store has saved them. Throws if
  /// `options` turns on one that the store was made without.
  static void adopt_saved_options(const spatial::SideView& sides, ReadOptions& options);

  /// `known` supplies the timestamp and the sequence number if the file itself has none.
  std::unique_ptr<FeatureSource> open(std::unique_ptr<OsmFile> file, OsmState known);

  /// Writes the objects that a source has given to the side trees, and returns the changes to the
  /// features of their nodes. Call it in file order, from the thread that writes to the load.
  FeatureBatch record(const osmium::memory::Buffer& objects) { return recorder_.record(objects); }

  /// Returns the source that rebuilds the changed ways and relations. Call it after the last file.
  std::unique_ptr<FeatureSource> remainder();

 private:
  class Source;

  static spatial::BulkLoad& prepared(spatial::BulkLoad& load, const ReadOptions& options);

  /// Records a file's replication state. Returns a warning if its sequence number shows that change
  /// files were skipped.
  std::optional<std::string> note(const OsmState& state);

  spatial::BulkLoad& load_;
  const ReadOptions& options_;
  Changed changed_;
  Recorder recorder_;
  std::optional<std::uint64_t> sequence_;  // The highest so far, the store's included.
  std::optional<OsmState> state_;          // The state to save; set once a file has declared one.
};

/// Reads the `.state.txt` that replication servers publish beside a change file. Empty if there is
/// none.
OsmState state_beside(const std::filesystem::path& change_file);

}  // namespace varve::datasets
