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
  bool takes_all = false;   ///< Whether to take the features that `ingest` would.
  std::optional<Box> planar = std::nullopt;
  std::uint64_t seed = 1;
  IngestOptions ingest = {};

  /// Whether the points that have no properties are OSM nodes, which a user's store would lack.
  bool has_bare_nodes = false;
};

struct FileRecords {
  std::vector<Geometry> geometries;  ///< An even sample, in the order of the file.
  std::uint64_t available = 0;       ///< The number of records that were sampled from.
  bool are_points = false;           ///< Whether other features were left out, if there are any.

  // Of all features that a user's store would have, sampled or not. There is at least one.
  std::uint64_t features = 0;
  std::uint64_t geometry_bytes = 0;
  std::uint64_t property_bytes = 0;

  std::vector<std::string> warnings = {};
};

/// Reads a sample of a file through a temporary store, so only the sample must fit in memory.
/// Throws if no feature has coordinates.
///
/// Without `takes_all`, every node of an OSM file is a point, and if most features are points the
/// others are left out.
FileRecords read_records(const std::filesystem::path& file, FileSettings settings);

/// The same for the features of a store, in the order of their ids. `name` is for messages.
FileRecords sample_records(const Database& store, const std::string& name,
                           const FileSettings& settings);

}  // namespace varve::experiments
