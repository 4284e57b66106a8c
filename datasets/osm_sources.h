#pragma once

#include <memory>
#include <string>

#include "datasets/input/format_detection.h"
#include "datasets/input/input_file.h"
#include "datasets/osm/spill.h"
#include "datasets/pipeline/feature_source.h"
#include "spatial/write/bulk_load.h"

namespace varve::datasets {

class Resolver;
class Updater;
struct ChangePath;

/// Creates the sources for the OSM files of one ingest. The files are read one after another, each
/// in one pass, and may refer to one another's objects. This object must outlive its sources.
class OsmSources {
 public:
  /// `load` and `options` must outlive this object. `memory` is the store's budget.
  OsmSources(spatial::BulkLoad& load, const ReadOptions& options, std::uint64_t memory,
             bool has_several_files);
  ~OsmSources();

  std::unique_ptr<FeatureSource> open(InputFile file, Content content);

  /// See `Updater::open_change`.
  std::unique_ptr<FeatureSource> open_change(InputFile file, const ChangePath& path, bool strict);

  /// Null unless the store is updatable.
  Updater* updater() const { return updater_.get(); }

  /// Records the `osm_objects` of a batch: see `Updater::record`.
  FeatureBatch record(const osmium::memory::Buffer& objects);

  /// Returns the source of the objects that are still waiting for their parts. Call it after the
  /// last file.
  std::unique_ptr<FeatureSource> remainder();

  /// The name of the last OSM file opened; empty if there was none.
  const std::string& last_name() const { return last_name_; }

 private:
  const ReadOptions& options_;
  bool has_several_files_;
  Spill memory_;
  std::unique_ptr<Resolver> resolver_;  // Exactly one of `resolver_` and `updater_` is set.
  std::unique_ptr<Updater> updater_;
  std::string last_name_;
};

}  // namespace varve::datasets
