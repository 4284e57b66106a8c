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

  /// Called often, with the number of features written so far. If it throws, the export stops and
  /// throws the same.
  std::function<void(std::uint64_t features)> on_progress = {};
};

struct ExportReport {
  std::uint64_t features = 0;
  std::vector<std::string> warnings;  ///< Of what the format could not hold.
};

/// Writes the results of a query, from one moment of the store, without collecting them. `file` is
/// treated as an `OutputFile` treats it.
ExportReport export_features(const Database& database, const Query& query,
                             const std::filesystem::path& file, const ExportOptions& options = {});

/// The format that a file's extension stands for, in lower case; nothing if it stands for none.
std::optional<std::string_view> export_format_of(const std::filesystem::path& file);

/// A file that takes the place of an older one only once it is whole. Links are followed. A device,
/// a pipe or standard output (`-`) is written to as it is.
///
/// Failures throw, and name the file. If the reader of a pipe has gone, the code is `cancelled`.
class OutputFile {
 public:
  /// Fails at once if the file could not be made, so make it before any long work.
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Leaves no trace, unless `commit` has returned.
  ~OutputFile();

  void write(std::string_view bytes);

  /// Puts the file in its place, and on disk. Nothing can be written after this.
  void commit();

 private:
  struct State;

  std::unique_ptr<State> state_;
};

}  // namespace varve
