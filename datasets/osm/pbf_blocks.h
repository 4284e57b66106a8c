#pragma once

#include <cstdint>
#include <istream>
#include <optional>
#include <osmium/io/header.hpp>
#include <osmium/memory/buffer.hpp>
#include <string>
#include <string_view>

// The blocks of a PBF file. libosmium decodes them, but does not read the file: its reader queues
// some hundreds of megabytes of relations, ends the process if its threads run out of memory, and
// lacks Zstandard.

namespace varve::datasets {

struct PbfBlock {
  std::string type;
  std::string blob;  ///< Still compressed.

  /// The size of its data once that is uncompressed, as the blob says.
  std::size_t raw_size() const;

  // Both throw as libosmium does if the block is damaged, or is of another type.
  osmium::io::Header decode_header() const;

  /// With `marks_long_text`, each string that is too long becomes `long_text_mark`. The result may
  /// have nested buffers.
  osmium::memory::Buffer decode_objects(bool with_versions, bool marks_long_text) const;
};

/// Throws if the file is truncated, before any time is spent on its objects. `name` is for the
/// error.
void check_pbf_blocks(const std::string& path, std::string_view name);

/// Reads the next block of a checked file; nothing at its end. Throws `std::system_error` if the
/// file cannot be read.
std::optional<PbfBlock> read_pbf_block(std::istream& file);

}  // namespace varve::datasets
