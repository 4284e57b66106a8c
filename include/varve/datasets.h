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

/// Each option matches the `varve ingest` flag of the same name. An empty string means that the
/// setting is taken from the input file.
struct IngestOptions {
  /// `osm`, `geojson`, `csv`, `tsv`, or the name or extension of one of GDAL's formats.
  std::string format = {};

  /// The coordinate reference system of the input, overriding any that a file declares:
  /// `EPSG:3857`, WKT or a PROJ string. Coordinates are reprojected to degrees, so the store must
  /// be geographic.
  std::string crs = {};

  /// The layer to read from a file that has several layers.
  std::string layer = {};

  /// The code page of text files and Shapefiles, such as `windows-1251`.
  std::string encoding = {};

  /// The property that holds each feature's id. It stays a property too.
  std::string id_property = {};

  /// Ignore the ids in the files, and give every feature a fresh one.
  bool new_ids = false;

  /// Skip an invalid feature and count it in `IngestReport::skipped`, instead of failing the
  /// ingest.
  bool skip_invalid = false;

  /// OSM: store the nodes that have no tags too.
  bool all_nodes = false;

  /// OSM: if some nodes of a way are missing from the input, build a line through the nodes that
  /// are present.
  bool keep_incomplete = false;

  /// OSM: also keep what `apply_changes` needs. The store then stays updatable, with this ingest's
  /// `all_nodes` and `keep_incomplete`.
  bool updatable = false;

  /// For a CSV table whose geometry columns cannot be recognised from the header.
  struct Csv {
    std::string x_column = {};
    std::string y_column = {};
    std::string wkt_column = {};
    std::optional<char> separator = std::nullopt;
  };
  Csv csv = {};

  /// Called often, from any thread but never from two at once. The callback may read the store, but
  /// must not write to it. If the callback throws, the ingest stops and rethrows the exception.
  std::function<void(const IngestProgress&)> on_progress = {};

  // Only features that meet the next four conditions are stored. `bbox` works like `Query::window`,
  // and the rest like the `Query` members of the same names. An `updatable` store remembers the
  // conditions, and applies them to every later OSM file and change file.
  std::optional<Box> bbox = std::nullopt;
  std::vector<Condition> where = {};
  std::string filter = {};
  std::vector<GeometryKind> types = {};

  /// More layers to read, after `layer` if that is set. `all_layers` reads every layer that has
  /// geometries. If several layers are named, or `all_layers` is set, each feature gets the
  /// property `source_layer`.
  std::vector<std::string> layers = {};
  bool all_layers = false;

  /// Erase the stored features as part of the ingest, so that the store then holds only the
  /// features of these files. The store keeps its options and indexes.
  bool replace = false;

  /// A feature that the store does not hold yet is added only if it meets this shape. An
  /// `updatable` store adds the shape to its saved region, which holds for every later OSM file
  /// and change file.
  std::optional<Geometry> region_shape = std::nullopt;
};

struct IngestReport {
  std::uint64_t inserted = 0;
  /// Features that replaced one with the same id, either in the store or earlier in the input.
  std::uint64_t replaced = 0;
  std::uint64_t deleted = 0;
  /// Counts of the input records that produced no feature, by reason: `invalid`, `outside-bbox`,
  /// `outside-region`, `filtered-out`, or the reason why an OSM object could not be built.
  std::map<std::string, std::uint64_t> skipped;
  std::vector<std::string> warnings;
  double seconds = 0;

  /// OSM features that had been edited in the store, and whose edits this call replaced with OSM
  /// data.
  std::uint64_t overwritten = 0;
};

/// Loads OSM, GeoJSON, CSV and GIS files, detecting each format from the content; `-` is standard
/// input.
///
/// The ingest is atomic: on return every feature is stored and synced, and after an exception none
/// is. While it runs, other writers wait and readers see the store as it was before.
///
/// Throws `invalid_argument` for invalid or conflicting options, `not_found` if a file is missing
/// or the `crs` option needs GDAL and GDAL cannot be loaded, `invalid_input` for input that is
/// malformed or in a format that this build cannot read, and `limit_exceeded` for input past a
/// documented limit.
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

/// Creates a store in a folder that is empty or does not exist yet, loads the files, and closes the
/// store. The store appears with all its features or not at all, even if the process is killed.
/// Throws as `Database::create` and `ingest` do.
IngestReport ingest_into_new_store(const std::filesystem::path& folder,
                                   const Options& store_options,
                                   const std::vector<std::filesystem::path>& files,
                                   const IngestOptions& options = {});

/// Reads a file as `ingest` would for a store with `store_options`, but returns the features, for
/// example as the input of a join. The features keep the file's order, and ids may repeat; OSM
/// features come in id order. The whole file is first copied to a temporary file under `TMPDIR`.
/// Throws as `ingest` does.
Range<Feature> read_features(const std::filesystem::path& file, const IngestOptions& options = {},
                             const Options& store_options = {},
                             const WarningHandler& on_warning = {});

struct ChangeOptions {
  /// A feature that the store does not hold yet is added only if it meets this window. For this
  /// call it takes the place of the store's saved region.
  std::optional<Box> region = std::nullopt;

  /// See `IngestOptions::on_progress`.
  std::function<void(const IngestProgress&)> on_progress = {};

  /// Replaces the store's saved region: see `IngestOptions::region_shape`. An empty geometry
  /// removes the saved region.
  std::optional<Geometry> region_shape = std::nullopt;

  /// Throw `invalid_input`, instead of warning, if sequence numbers show that a file is missing.
  bool strict = false;

  /// Report what would change, and leave the store unchanged.
  bool dry_run = false;

  /// If set, this file receives a line of JSON for each feature that changes:
  /// `{"id":…,"before":FEATURE|null,"after":FEATURE|null}`. The file is complete before the store
  /// changes. `-` is standard output.
  std::filesystem::path changes = {};
};

/// Applies OSM change files, in order, to a store that an `updatable` ingest has filled. A folder
/// stands for the change files in it that are newer than the store. The call is atomic, like
/// `ingest`, and applying a file a second time changes nothing. Throws `not_found` if the store is
/// not updatable, and otherwise as `ingest` does.
IngestReport apply_changes(Database& database, const std::vector<std::filesystem::path>& files,
                           const ChangeOptions& options = {});

/// How current a store's OSM data is, according to the files that were ingested or applied.
struct OsmState {
  std::string timestamp = {};  ///< Such as `2024-05-01T20:21:34Z`; empty if unknown.
  std::optional<std::uint64_t> sequence = std::nullopt;

  /// A description, for display, of the conditions that select the store's OSM features; empty if
  /// there are no conditions.
  std::string selection = {};

  /// The store's saved region, if it has one.
  std::optional<Geometry> region_shape = std::nullopt;
};

/// Returns the state of the store's OSM data; `nullopt` if the store is not updatable.
std::optional<OsmState> osm_state(const Database& database);

/// Parses a query shape from WKT, GeoJSON or the text of a `.poly` file. The geometries of several
/// features become one collection. Coordinates are not reprojected. Throws `invalid_argument` if
/// the text is malformed or holds no geometry.
Geometry parse_shape(std::string_view text, const WarningHandler& on_warning = {});

/// Like `parse_shape`, but reads a file in any encoding that `ingest` detects; `-` is standard
/// input. Throws `not_found` if the file is missing, and `invalid_input` if it is malformed or
/// holds no geometry.
Geometry read_shape(const std::filesystem::path& file, const WarningHandler& on_warning = {});

/// Formats a feature as a GeoJSON Feature on one line, with a `distance` member if the feature has
/// a distance. Numbers round-trip exactly.
std::string to_geojson(const Feature& feature);

/// Formats a geometry as GeoJSON; no geometry gives `null`.
std::string to_geojson(const Geometry& geometry);

}  // namespace varve
