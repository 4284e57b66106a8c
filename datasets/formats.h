#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "datasets/input/input_file.h"
#include "datasets/osm_sources.h"
#include "datasets/pipeline/feature_source.h"

namespace varve::datasets {

enum class InputReader : std::uint8_t { osm, geojson, csv, json_records, gis };

struct OpenFile {
  InputReader reader;
  std::unique_ptr<FeatureSource> source;
};

/// Chooses a reader by the format that the options name, or else by the content of the file.
OpenFile open_source(InputFile file, const ReadOptions& options, OsmSources& osm);

/// Returns a warning for each option that is set but does not apply to the file.
std::vector<std::string> unused_options(const OpenFile& file, const IngestOptions& options);

}  // namespace varve::datasets
