#pragma once

#include <string>
#include <string_view>

#include "datasets/input/temporary.h"

// What is done to the blocks of a PBF file without libosmium.

namespace varve::datasets {

/// Throws if the file is truncated. libosmium silently treats a truncated or zero block length as
/// the end of the file. `name` is for the error.
void check_pbf_blocks(const std::string& path, std::string_view name);

/// Copies a checked file to a nameless one that libosmium can read: no block is compressed, with
/// Zstandard or otherwise, and with `marks_long_text` each string that is too long is
/// `long_text_mark`. Throws as libosmium does if a block is damaged.
CFile readable_pbf_copy(const std::string& path, bool marks_long_text);

}  // namespace varve::datasets
