#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/database.h"

namespace varve {

struct IngestProgress {
  std::uint64_t features = 0;  ///< Stored so far.
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_total = 0;  ///< Zero if unknown, as for a pipe.
};

/// Each option is the flag of `varve ingest` of the same name. Empty text leaves it to the file.
struct IngestOptions {
  /// `osm`, `geojson`, `csv`, `tsv`, or the name or extension of one of GDAL's formats.
  std::string format = {};

  /// The system that the coordinates are in, whatever a file says: `EPSG:3857`, WKT or a PROJ
  /// string. They are turned into degrees, so the store must be geographic.
  std::string crs = {};

  /// Which layer to read, of a file that has several.
  std::string layer = {};

  /// The code page of text files and Shapefiles, such as `windows-1251`.
  std::string encoding = {};

  /// The property that holds each feature's id. It stays a property too.
  std::string id_property = {};

  /// Ignore the ids in the files, and give every feature a fresh one.
  bool new_ids = false;

  /// Leave out a feature that is invalid, and count it, where it would have stopped the ingest.
  bool skip_invalid = false;

  /// OSM: store the nodes that have no tags too.
  bool all_nodes = false;

  /// OSM: make a way that lacks some of its nodes a line through the others.
  bool keep_incomplete = false;

  /// OSM: also keep what `apply_changes` needs. The store then stays updatable, with this ingest's
  /// `all_nodes` and `keep_incomplete`.
  bool updatable = false;

  /// For a table whose header does not show where its geometry is.
  struct Csv {
    std::string x_column = {};
    std::string y_column = {};
    std::string wkt_column = {};
    std::optional<char> separator = std::nullopt;
  };
  Csv csv = {};

  /// Called often, from any thread but never from two at once. It may read the store, but not
  /// write to it. If it throws, the ingest stops and throws the same.
  std::function<void(const IngestProgress&)> on_progress = {};
};

struct IngestReport {
  std::uint64_t inserted = 0;
  /// Features that took the place of another, from the store or from earlier in the input.
  std::uint64_t replaced = 0;
  std::uint64_t deleted = 0;
  /// What gave no feature, by reason: `invalid`, or why an OSM object could not be built.
  std::map<std::string, std::uint64_t> skipped;
  std::vector<std::string> warnings;
  double seconds = 0;
};

/// Loads OSM, GeoJSON, CSV and GIS files, told apart by their content; `-` is standard input.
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

/// Makes a store in a folder that is empty or does not exist yet, loads the files, and closes it.
/// The store appears with all its features or not at all, even if the process is killed.
IngestReport ingest_into_new_store(const std::filesystem::path& folder,
                                   const Options& store_options,
                                   const std::vector<std::filesystem::path>& files,
                                   const IngestOptions& options = {});

struct ChangeOptions {
  /// A feature that the store does not hold yet is added only if it meets this window.
  std::optional<Box> region = std::nullopt;

  /// As for an ingest.
  std::function<void(const IngestProgress&)> on_progress = {};
};

/// Applies OSM change files, in order, to a store that an `updatable` ingest has filled. As with
/// `ingest`, all of it happens or nothing. Applying a file again changes nothing.
IngestReport apply_changes(Database& database, const std::vector<std::filesystem::path>& files,
                           const ChangeOptions& options = {});

/// How current the OSM data of a store is, as far as its files have said.
struct OsmState {
  std::string timestamp = {};  ///< Such as `2024-05-01T20:21:34Z`; empty if unknown.
  std::optional<std::uint64_t> sequence = std::nullopt;
};

/// Nothing unless the store is updatable.
std::optional<OsmState> osm_state(const Database& database);

/// A shape for a query, from WKT or GeoJSON. The geometries of several features become one
/// collection. Nothing is reprojected.
Geometry parse_shape(std::string_view text, const WarningHandler& on_warning = {});

/// The same from a file, in any encoding that `ingest` knows by itself; `-` is standard input.
Geometry read_shape(const std::filesystem::path& file, const WarningHandler& on_warning = {});

/// One GeoJSON Feature on one line, with a member `distance` if it has one. Its numbers read back
/// exactly.
std::string to_geojson(const Feature& feature);

}  // namespace varve
