#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "datasets/osm/osm_file.h"
#include "datasets/osm/updates/applied_files.h"
#include "datasets/osm/updates/local_edits.h"
#include "datasets/osm/updates/recorder.h"
#include "datasets/osm/updates/replication_folder.h"
#include "datasets/osm/updates/touched_features.h"

// An updatable store keeps the OSM objects themselves in side trees (records.h), with reverse links
// from nodes to ways and from ways to relations. A load has two phases. First the `Recorder` writes
// each object to the side trees, if version_rules.h lets it, and notes the changed ids. After the
// last file, the `Rebuilder` follows the links, and rebuilds the features of all affected ways and
// relations.
//
// The rules for a change file depend on what it is (change_file.h), on whether the store has had it
// (applied_files.h), and on its place in its server's series (replication.h).

namespace varve::datasets {

/// Drives both phases for the OSM files of one load. It must outlive the sources that it returns,
/// and each of them must have been run to its end before the next is opened.
class Updater {
 public:
  /// The load must have the side trees. All three arguments must outlive the updater.
  Updater(spatial::BulkLoad& load, const ReadOptions& options, Spill* memory);

  Replication& replication() { return replication_; }

  std::unique_ptr<FeatureSource> open_extract(std::unique_ptr<OsmFile> file);

  /// Whether the store remembers having had this change file.
  bool has_applied(const ChangePath& path) const;

  /// Reads the whole file. With `strict`, throws `invalid_input` if it comes after a gap.
  std::unique_ptr<FeatureSource> open_change(InputFile file, const ChangePath& path, bool strict);

  /// Says which files are missing before a file that comes after a gap.
  std::string describe_gap(const ReplicationState& file) const;

  /// Writes the objects that a source has given to the side trees, and returns the changes to the
  /// features of their nodes. Call it in file order, from the thread that writes to the load.
  FeatureBatch record(const osmium::memory::Buffer& objects) { return recorder_.record(objects); }

  /// Call it when a source has ended. Returns warnings about its file.
  std::vector<std::string> finish_file();

  /// Returns the source that rebuilds the changed ways and relations. Call it after the last file.
  std::unique_ptr<FeatureSource> remainder();

  /// Has `note_features` remember all ids, for `for_each_change`.
  void track_changes() { tracks_changes_ = true; }

  /// Call it for each batch of OSM features before it is stored.
  void note_features(const FeatureBatch& batch);

  /// Saves what the store remembers of its files. Call it after the last feature. `before` is the
  /// store without this load. Returns how many features have lost edits made in the store.
  std::uint64_t finish(const Reader& before);

  void for_each_change(const Reader& before, const TouchedFeatures::Visit& visit);

 private:
  class ExtractSource;
  class ChangeSource;

  bool has_one_extract() const { return replication_.series().size() <= 1; }
  std::optional<std::string> warning_of(Replication::Standing standing,
                                        const ReplicationState& file, const std::string& name,
                                        bool strict) const;
  FileRules rules_for(FileRules::Kind kind) const;

  /// Chooses the recorder's rules for a change file that is new to the store.
  void start_recording(ChangeSource& source, const OsmFile& file, const std::string& name,
                       bool is_after_gap);

  std::optional<std::string> note_extract(const ReplicationState& state);

  spatial::BulkLoad& load_;
  const ReadOptions& options_;
  Spill* memory_;
  Changed changed_;
  Recorder recorder_;
  Replication replication_;
  Replication replaced_;  // What it was, if this load replaces all that the store held.
  AppliedFiles applied_;
  LocalEdits local_edits_;
  TouchedFeatures touched_;
  bool tracks_changes_ = false;
  bool has_had_extract_ = false;  // In this load.

  // Set by the source of an extract when it ends.
  std::optional<ReplicationState> extract_state_;
};

}  // namespace varve::datasets
