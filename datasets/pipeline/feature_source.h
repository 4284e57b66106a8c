#pragma once

#include <algorithm>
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

/// Roughly the bytes of input for one task: enough to be worth scheduling, and few enough to fit in
/// cache.
inline constexpr std::size_t task_bytes = 256 << 10;

/// How many of a file's invalid features are shown when they are skipped.
inline constexpr std::size_t max_faults_shown = 5;

/// A feature's position in its file. Both numbers count from 1, and are zero if they do not apply.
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

/// The result of one task: features that are ready to be stored, with skip counts and warnings.
struct FeatureBatch {
  WriteBatch writes = {};
  std::vector<std::size_t> unnamed = {};  ///< The positions in `writes` that want a fresh id.
  std::vector<Place> places = {};         ///< One for each feature, or none at all.
  std::map<std::string, std::uint64_t> skipped = {};
  std::vector<std::string> faults = {};  ///< The errors of the first features skipped as invalid.

  /// Maps each warning to the number of features that it concerns.
  std::map<std::string, std::uint64_t> warnings = {};

  /// Ids to erase, unless `writes` puts them again.
  std::vector<Id> outdated = {};

  /// Raw OSM objects, for an updatable store. Their effect depends on the side trees, so the ingest
  /// records them in the ordered storing stage instead of in a task.
  std::shared_ptr<const osmium::memory::Buffer> osm_objects = {};

  /// Without an id, the feature gets a fresh one.
  void add(const std::optional<Id>& id, const Geometry& geometry, std::string_view properties) {
    writes.put(id.value_or(Id()), geometry, properties);
    if (!id) unnamed.push_back(writes.size() - 1);
  }
};

/// The ingest options, plus what readers need to know about the store. Outlives every reader and
/// task.
struct ReadOptions : IngestOptions {
  bool is_geographic = true;
  Reprojector* reprojector = nullptr;
  bool is_change = false;         ///< The files are OSM change files.
  bool is_crs_projected = false;  ///< `crs` names a projected system, whose units are not angles.

  /// Each once, in the order given.
  std::vector<std::string> named_layers() const {
    std::vector<std::string> names;
    if (!layer.empty()) names.push_back(layer);
    for (const std::string& name : layers) {
      if (!name.empty() && std::ranges::count(names, name) == 0) names.push_back(name);
    }
    return names;
  }

  /// The conditions that a feature must meet to be stored.
  Query selection() const {
    return {.window = bbox, .where = where, .filter = filter, .types = types};
  }

  bool selects() const { return bbox || !where.empty() || !filter.empty() || !types.empty(); }

  /// Whether to honour the coordinate system that a file declares.
  bool uses_declared_crs() const { return is_geographic && crs.empty(); }
};

/// Reads a file of features. `next` does the sequential part, and returns the rest as tasks that
/// can run in parallel.
class FeatureSource {
 public:
  /// Tasks run on any thread, concurrently with one another and with `next`, so they must not touch
  /// mutable state of their source. The source outlives them.
  using Task = std::function<FeatureBatch()>;

  virtual ~FeatureSource() = default;

  /// Reads the next part of the file, and returns a task that builds its features; null at the end.
  virtual Task next() = 0;

  /// The bytes of the file read so far, before decompression.
  virtual std::uint64_t bytes_read() const = 0;

  /// Warnings about the file as a whole. Valid once `next` has returned null.
  virtual std::vector<std::string> warnings() const { return {}; }

  /// Whether the geometry is in columns, which the options may name.
  virtual bool is_table() const { return false; }

  /// Whether repeated ids are expected from this source, and so need no warning.
  virtual bool repeats_ids() const { return false; }
};

}  // namespace varve::datasets
