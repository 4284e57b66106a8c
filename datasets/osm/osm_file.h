#pragma once

#include <charconv>
#include <cstdint>
#include <memory>
#include <osmium/memory/buffer.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/input/input_file.h"
#include "datasets/pipeline/feature_source.h"
#include "varve/datasets.h"

namespace varve::datasets {

/// What shows that a change file is an editor's, made for an upload.
struct EditorMarks {
  bool has_generator = false;  ///< Its `generator` is an editor.
  bool has_if_unused = false;
};

/// Reads the objects of an OSM file, in file order.
class OsmFile {
 public:
  virtual ~OsmFile() = default;

  /// Returns the next objects, or an invalid buffer at the end of the file.
  virtual osmium::memory::Buffer read() = 0;

  /// Goes back to the first object, and reads versions from there on. Only a PBF file that was
  /// opened without them needs it.
  virtual void restart_with_versions() {}

  virtual std::uint64_t bytes_read() const = 0;
  virtual std::vector<std::string> warnings() const { return {}; }

  /// The replication timestamp and sequence number that the file declares. Valid after the last
  /// `read`.
  virtual OsmState state() const { return {}; }

  /// Valid after the last `read`.
  virtual EditorMarks editor_marks() const { return {}; }
};

inline std::optional<std::uint64_t> sequence_in(std::string_view text) {
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

inline constexpr std::string_view history_refusal =
    "it is a change or history file; make a plain extract with `osmium apply-changes` or `osmium "
    "time-filter`";

// Defined in pbf_file.cpp, xml_file.cpp and json_file.cpp.
std::unique_ptr<OsmFile> open_pbf_file(InputFile file, const ReadOptions& options,
                                       bool with_versions);
std::unique_ptr<OsmFile> open_xml_file(InputFile file, const ReadOptions& options);
std::unique_ptr<OsmFile> open_json_file(InputFile file, const ReadOptions& options);

}  // namespace varve::datasets
