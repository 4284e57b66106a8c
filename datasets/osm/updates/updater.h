#pragma once

#include <memory>
#include <optional>

#include "datasets/osm/osm_file.h"
#include "datasets/osm/updates/recorder.h"

namespace varve::datasets {

/// Brings the OSM files of one load into an updatable store: first each object into the side
/// trees, and at the end the features of all that this has touched. It must outlive its sources.
class Updater {
 public:
  /// Makes the store updatable if it is not yet. All three must outlive the updater.
  Updater(spatial::BulkLoad& load, const ReadOptions& options, Spill* memory);

  /// Gives the options those that an updatable store was made with. Throws if they ask for more.
  static void adopt_saved_options(const spatial::SideView& sides, ReadOptions& options);

  /// `known` is what is known of the file's state beside what it says itself.
  std::unique_ptr<FeatureSource> open(std::unique_ptr<OsmFile> file, OsmState known);

  /// Writes the objects that a source has given to the side trees, and returns the changes to the
  /// features of their nodes. Call it in file order, from the thread that writes to the load.
  FeatureBatch record(const osmium::memory::Buffer& objects) { return recorder_.record(objects); }

  /// After the last file.
  std::unique_ptr<FeatureSource> remainder();

 private:
  class Source;

  static spatial::BulkLoad& prepared(spatial::BulkLoad& load, const ReadOptions& options);

  /// Returns a warning if there are change files missing before this state.
  std::optional<std::string> note(const OsmState& state);

  spatial::BulkLoad& load_;
  const ReadOptions& options_;
  Changed changed_;
  Recorder recorder_;
  std::optional<std::uint64_t> sequence_;  // The highest so far, the store's included.
  std::optional<OsmState> state_;          // Set once a file has had one.
};

/// What the `.state.txt` beside a change file says, as a replication server has them.
OsmState state_beside(const std::filesystem::path& change_file);

}  // namespace varve::datasets
