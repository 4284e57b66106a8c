#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/datasets.h"
#include "varve/write_batch.h"

namespace osmium::memory {
class Buffer;
}

namespace varve::datasets {

class Reprojector;

/// About how much of a file one task takes on: enough to be worth handing over, little enough for
/// the cache.
inline constexpr std::size_t task_bytes = 256 << 10;

/// How many of a file's invalid features are shown when they are skipped.
inline constexpr std::size_t max_faults_shown = 5;

/// Where in its file a feature stands. Both count from 1, and are zero where they do not apply.
struct Place {
  std::uint64_t line = 0;
  std::uint64_t feature = 0;

  /// As in `roads.geojson:212: feature 37`.
  std::string in(std::string file) const {
    if (line > 0) file += ":" + std::to_string(line);
    if (feature > 0) file += ": feature " + std::to_string(feature);
    return file;
  }
};

/// Features that are ready to be stored, and what happened on the way.
struct FeatureBatch {
  WriteBatch writes = {};
  std::vector<std::size_t> unnamed = {};  ///< The positions in `writes` that want a fresh id.
  std::vector<Place> places = {};         ///< One for each feature, or none at all.
  std::map<std::string, std::uint64_t> skipped = {};
  std::vector<std::string> faults = {};  ///< Of the first that were skipped as invalid.
  std::map<std::string, std::uint64_t> warnings = {};  ///< With how many features each is about.

  /// Features that are to go, unless `writes` has them anew.
  std::vector<Id> outdated = {};

  /// For an updatable store, OSM objects that are not features yet. What they change depends on the
  /// side trees, so the ingest records them when their turn to be stored has come.
  std::shared_ptr<const osmium::memory::Buffer> osm_objects = {};

  /// Without an id, the feature gets a fresh one.
  void add(const std::optional<Id>& id, const Geometry& geometry, std::string_view properties) {
    writes.put(id.value_or(Id()), geometry, properties);
    if (!id) unnamed.push_back(writes.size() - 1);
  }
};

/// What a reader must know of the ingest that it works for. It outlives every reader and task.
struct ReadOptions : IngestOptions {
  bool is_geographic = true;
  Reprojector* reprojector = nullptr;
  bool is_change = false;         ///< The files are OSM change files.
  bool is_crs_projected = false;  ///< `crs` names a system whose units are no angles.

  /// Whether it matters what a file says of its coordinate system.
  bool heeds_files_system() const { return is_geographic && crs.empty(); }
};

/// A file of features, split into the reading that must go in order and the work that need not.
class FeatureSource {
 public:
  /// Tasks run on any threads, at the same time as one another and as `next`, so they use nothing
  /// of their source that changes. The source outlives them.
  using Task = std::function<FeatureBatch()>;

  virtual ~FeatureSource() = default;

  /// Reads on, and returns the work of making features of what it has read; null at the end.
  virtual Task next() = 0;

  /// How far into the file, as it is stored, the reading is.
  virtual std::uint64_t bytes_read() const = 0;

  /// At the end: what to say of the file as a whole.
  virtual std::vector<std::string> warnings() const { return {}; }

  /// Whether it may give an id twice, and mean to.
  virtual bool repeats_ids() const { return false; }
};

}  // namespace varve::datasets
