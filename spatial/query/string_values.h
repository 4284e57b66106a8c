#pragma once

#include <span>
#include <string>

#include "core/version/version.h"

namespace varve::spatial {

/// Whether the tag index proves that every feature's id is a JSON string, and that its first
/// property with each of these keys is a string or `null`, if it has one. That holds for OSM data.
/// It reads only the records whose values are in no dictionary.
///
/// False proves nothing: the store may have no tag index, or the other value may have been erased.
bool has_only_strings(const core::Version& version, std::span<const std::string> keys);

}  // namespace varve::spatial
