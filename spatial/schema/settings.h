#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/version/layout.h"
#include "varve/query.h"

// The values of settings, as the manifest holds them.

namespace varve::spatial {

/// Throws if it is not there.
const std::string& setting(const core::Settings& settings, std::string_view key);

std::string encode_box(const Box& box);
Box decode_box(std::string_view bytes);

std::string encode_conditions(const std::vector<Condition>& conditions);
std::vector<Condition> decode_conditions(std::string_view bytes);

}  // namespace varve::spatial
