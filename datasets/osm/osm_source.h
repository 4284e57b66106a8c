#pragma once

#include <memory>
#include <string>

#include "datasets/feature_source.h"
#include "datasets/format_detection.h"
#include "datasets/input_file.h"

namespace varve::datasets {

class Resolver;

/// The OSM files of one ingest, which are read as one: each in one pass, and one after another.
/// It must outlive its sources.
class OsmSources {
 public:
  OsmSources(const ReadOptions& options, bool has_several_files);
  ~OsmSources();

  std::unique_ptr<FeatureSource> open(InputFile file, Content content);

  /// After the last file: the objects that have waited in vain for some of their parts.
  std::unique_ptr<FeatureSource> remainder();

  /// Empty if no file has been opened.
  const std::string& last_name() const { return last_name_; }

 private:
  const ReadOptions& options_;
  bool has_several_files_;
  std::unique_ptr<Resolver> resolver_;
  std::string last_name_;
};

}  // namespace varve::datasets
