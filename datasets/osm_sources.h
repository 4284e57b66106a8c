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

/// The OSM files of one ingest, which are read as one: each in one pass, and one after another.
/// It must outlive its sources.
class OsmSources {
 public:
  /// The first two must outlive it. Locations go to disk once they pass `memory` bytes.
  OsmSources(spatial::BulkLoad& load, const ReadOptions& options, std::uint64_t memory,
             bool has_several_files);
  ~OsmSources();

  std::unique_ptr<FeatureSource> open(InputFile file, Content content);

  std::unique_ptr<FeatureSource> open_change(InputFile file, const std::filesystem::path& path);

  /// Records the `osm_objects` of a batch: see `Updater::record`.
  FeatureBatch record(const osmium::memory::Buffer& objects);

  /// After the last file: the objects that have waited for their parts.
  std::unique_ptr<FeatureSource> remainder();

  /// Empty if no file has been opened.
  const std::string& last_name() const { return last_name_; }

 private:
  const ReadOptions& options_;
  bool has_several_files_;
  Spill memory_;
  std::unique_ptr<Resolver> resolver_;  // One of these two.
  std::unique_ptr<Updater> updater_;
  std::string last_name_;
};

}  // namespace varve::datasets
