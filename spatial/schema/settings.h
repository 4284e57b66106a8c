#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/version/layout.h"
#include "varve/query.h"

// Encodes and decodes the values of the settings that the manifest stores.

namespace varve::spatial {

/// Returns the value of `key`. If it is missing, throws the error for a damaged manifest.
const std::string& setting(const core::Settings& settings, std::string_view key);

std::string encode_box(const Box& box);
Box decode_box(std::string_view bytes);

std::string encode_conditions(const std::vector<Condition>& conditions);
std::vector<Condition> decode_conditions(std::string_view bytes);

}  // namespace varve::spatial
