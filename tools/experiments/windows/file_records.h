#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "varve/datasets.h"

namespace varve::experiments {

struct FileSettings {
  std::size_t records = 0;  ///< The largest sample to take.
  bool keeps_shapes = false;
  std::optional<Box> planar = std::nullopt;
  std::uint64_t seed = 1;
  IngestOptions ingest = {};
};

struct FileRecords {
  std::vector<Geometry> geometries;  ///< An even sample, in the order of the file.
  std::uint64_t available = 0;       ///< The number of records that were sampled from.
  std::vector<std::string> warnings;
};

/// Reads a sample of a file through a temporary store, so only the sample must fit in memory.
/// Throws if no feature has coordinates.
///
/// Without `keeps_shapes`, the records are points. If most features are points, as in an OSM file
/// with all its nodes, the other features are left out. Otherwise each is replaced by the centre of
/// its box.
FileRecords read_records(const std::filesystem::path& file, FileSettings settings);

}  // namespace varve::experiments
