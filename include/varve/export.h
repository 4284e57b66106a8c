#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "varve/database.h"

namespace varve {

struct ExportOptions {
  /// `geojson`, `geojsonseq`, `csv`, `html`, or the extension of one of GDAL's formats, such as
  /// `gpkg`. If it is empty, the file's extension decides; a name with none gets GeoJSON.
  std::string format = {};

  /// Called often, with the number of features written so far. If the callback throws, the export
  /// stops and rethrows the exception.
  std::function<void(std::uint64_t features)> on_progress = {};

  /// The name of the layer, in GeoJSON and in those of GDAL's formats that have one.
  std::string layer = {};

  /// The coordinate reference system of the output: `EPSG:3857`, WKT or a PROJ string. Degrees are
  /// reprojected to it; the coordinates of a planar store are only declared to be in it. It needs
  /// GDAL, and a format other than `geojsonseq`, `html` and `kml`.
  std::string crs = {};

  /// If the GeoPackage exists, add the layer to it instead of replacing the file. The export throws
  /// `already_exists` if it has a layer of that name.
  bool add_layer = false;

  /// Write GeoJSON as RFC 7946 asks, and not bit for bit: shells run counterclockwise and holes
  /// clockwise, and what passes the antimeridian is cut there. The store must be geographic.
  bool rfc7946 = false;

  /// On a map (`html`), draw the store's nearby lines and areas behind the results. Turn this off
  /// for a page that holds nothing but the results. Other formats have no background.
  bool background = true;
};

struct ExportReport {
  std::uint64_t features = 0;
  std::vector<std::string> warnings;  ///< What the format could not hold.
};

/// Streams the results of a query to a file, from one snapshot of the store. `file` is replaced
/// only once the output is complete, as with `OutputFile`. Throws `invalid_argument` for an invalid
/// query or an unknown format, `io` if the format needs GDAL and GDAL cannot be loaded, and
/// otherwise as `OutputFile` does.
ExportReport export_features(const Database& database, const Query& query,
                             const std::filesystem::path& file, const ExportOptions& options = {});
ExportReport export_features(const Snapshot& snapshot, const Query& query,
                             const std::filesystem::path& file, const ExportOptions& options = {});

/// Like `export_features`, for a join. Writes each input once for each of its matches, with the
/// match's id as the property `match_id`, the match's properties, and any distance. If any input
/// has a property of the same name as a match's property, the match's property gets the prefix
/// `match_`, repeated until the name is free. The input is first copied to a temporary file under
/// `TMPDIR`.
ExportReport export_join(const Snapshot& snapshot, Range<Feature> input, const JoinOptions& join,
                         const std::filesystem::path& file, const ExportOptions& options = {});

/// Returns the format name, in lower case, for a file's extension; `nullopt` if the extension is
/// missing or unknown.
std::optional<std::string_view> export_format_of(const std::filesystem::path& file);

/// An output file that replaces any existing file only at `commit`. Symbolic links are followed. A
/// device, a pipe or standard output (`-`) is written to directly.
///
/// Failures throw `io` and name the file. If the reader of a pipe has gone, the code is
/// `cancelled`.
class OutputFile {
 public:
  /// Throws at once if the file cannot be created, so construct this before any long work.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Removes the partial output, unless `commit` has returned.
  ~OutputFile();

  void write(std::string_view bytes);

  /// Syncs the file and moves it into place. A later `write` or `commit` throws `closed`.
  void commit();

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace varve
