#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "varve/datasets.h"

namespace varve::experiments {

struct FileSettings {
  std::size_t records = 0;  ///< At most.
  bool keeps_shapes = false;
  std::optional<Box> planar = std::nullopt;
  std::uint64_t seed = 1;
  IngestOptions ingest = {};
};

struct FileRecords {
  std::vector<Geometry> geometries;  ///< An even sample, in the order of the file.
  std::uint64_t available = 0;       ///< How many it was taken from.
  std::vector<std::string> warnings;
};

/// Reads a file through a temporary store, so only the sample need fit in memory. Throws if nothing
/// in it has coordinates.
///
/// Unless shapes are kept, the records are points. Where most features are points, as with all the
/// nodes of an OSM file, the others are left out; elsewhere each stands as the centre of its box.
FileRecords read_records(const std::filesystem::path& file, FileSettings settings);

}  // namespace varve::experiments
