#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/version/layout.h"
#include "spatial/feature/condition_codec.h"

// Encodes and decodes the values of the settings that the manifest stores.

namespace varve::spatial {

/// Returns the value of `key`. If it is missing, throws the error for a damaged manifest.
const std::string& setting(const core::Settings& settings, std::string_view key);

std::string encode_box(const Box& box);
Box decode_box(std::string_view bytes);

}  // namespace varve::spatial
