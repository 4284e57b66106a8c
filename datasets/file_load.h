#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/base/mutex.h"
#include "datasets/osm_sources.h"
#include "datasets/pipeline/reprojector.h"
#include "spatial/write/bulk_load.h"
#include "varve/datasets.h"

// An ingest is one `spatial::BulkLoad`, so all of its files are stored or none is. Each file is
// opened as an `InputFile` (input/), formats.h picks a `FeatureSource` for its content, and the
// pipeline (pipeline/) builds batches of features in parallel and stores them in file order.
//
// OSM files share state through `OsmSources`, since a way may need nodes from another file. Objects
// that are still waiting after the last file are built just before the commit. `apply_changes`
// takes the same path with OSM change files.

struct ArrowArrayStream;

namespace varve::datasets {

/// Loads files into a store: `load` each, then `finish`, then `commit`. Destroyed before that, it
/// leaves the store as it was.
class FileLoad {
 public:
  /// If `changes` is not null, the files are OSM change files. It must outlive the load.
  FileLoad(Database& database, const IngestOptions& options, const ChangeOptions* changes,
           const std::vector<std::filesystem::path>& files);

  /// Has the features of all but OSM files handed over in their order, and not stored. OSM objects
  /// are built out of order, and a later version replaces an earlier one.
  void divert_to(spatial::BulkLoad::Diversion diversion) { diversion_ = std::move(diversion); }

  /// Is shown each batch before it is stored.
  void observe(std::function<void(const FeatureBatch&)> observer) {
    observer_ = std::move(observer);
  }

  void load(const std::filesystem::path& path);
  void load(ArrowArrayStream& stream);
  void load_change(const ChangePath& path);

  /// Stores what had to wait for the last file.
  void finish();

  void commit() { load_.commit(); }

  /// Of what has been done so far.
  IngestReport report() const;

  void warn(std::string warning) { report_.warnings.push_back(std::move(warning)); }

  /// Calls `on_progress`, which may throw to cancel the load.
  void report_progress(std::uint64_t more_features = 0, std::uint64_t bytes_read = 0);

  /// The store without this load.
  const Snapshot& before() const { return before_; }

  spatial::SideView sides() const { return load_.sides(); }

  /// Null unless the store is updatable.
  Updater* updater() const { return osm_.updater(); }

 private:
  ReadOptions start(ReadOptions options);
  void select_for(bool is_osm);
  Query region_for(bool is_osm) const;
  void warn_of_empty_selection();
  void load(FeatureSource& source);
  void store(FeatureBatch batch, std::uint64_t bytes_read);
  void warn_of_file(std::string_view warning);

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  const ChangeOptions* changes_;
  Reprojector reprojector_;
  core::Mutex progress_mutex_;  // The reading and the storing stage both report progress.
  IngestProgress progress_ VARVE_GUARDED_BY(progress_mutex_);
  spatial::BulkLoad load_;
  Snapshot before_;
  ReadOptions options_;
  OsmSources osm_;
  spatial::BulkLoad::Diversion diversion_;
  std::function<void(const FeatureBatch&)> observer_;
  IngestReport report_;
  std::uint64_t bytes_before_ = 0;

  // The file being loaded: whether it is OSM, its name, its faults and its warnings.
  std::optional<bool> is_osm_;
  std::string name_;
  std::vector<std::string> faults_;
  std::map<std::string, std::uint64_t> warnings_;
};

/// As in `1 feature` and `2 features`.
std::string counted_features(std::uint64_t features);

}  // namespace varve::datasets
