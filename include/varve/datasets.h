#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <map>
#include <string>
#include <vector>

#include "varve/database.h"

namespace varve {

struct IngestProgress {
  std::uint64_t features = 0;  ///< Stored so far.
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_total = 0;  ///< Zero if unknown, as for a pipe.
};

struct IngestOptions {
  /// Ignore the ids in the files, and give every feature a fresh one.
  bool new_ids = false;

  /// OSM: store the nodes that have no tags too.
  bool all_nodes = false;

  /// OSM: make a way that lacks some of its nodes a line through the others.
  bool keep_incomplete = false;

  /// Called often, from any thread but never from two at once. It may read the store, but not
  /// write to it. If it throws, the ingest stops and throws the same.
  std::function<void(const IngestProgress&)> on_progress = {};
};

struct IngestReport {
  std::uint64_t inserted = 0;
  /// Features that took the place of another, from the store or from earlier in the input.
  std::uint64_t replaced = 0;
  /// OSM objects that gave no feature, by reason.
  std::map<std::string, std::uint64_t> skipped;
  std::vector<std::string> warnings;
  double seconds = 0;
};

/// Loads OSM and GeoJSON files, told apart by their content; `-` is standard input.
///
/// Everything is stored, and on disk, when this returns; nothing is if it throws. Meanwhile other
/// writers wait and readers see the store as it was.
IngestReport ingest(Database& database, const std::vector<std::filesystem::path>& files,
                    const IngestOptions& options = {});

inline IngestReport ingest(Database& database, const std::filesystem::path& file,
                           const IngestOptions& options = {}) {
  return ingest(database, std::vector{file}, options);
}

// Without this, {"a.osm", "b.osm"} would also be read as one path, from a pair of iterators.
inline IngestReport ingest(Database& database, std::initializer_list<std::filesystem::path> files,
                           const IngestOptions& options = {}) {
  return ingest(database, std::vector(files), options);
}

/// One GeoJSON Feature on one line. Its numbers read back exactly.
std::string to_geojson(const Feature& feature);

}  // namespace varve
