#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "core/version/version.h"
#include "varve/query.h"

namespace varve::spatial {

/// Counts the keys of the features that match or, if `key` is given, that key's values. For the
/// whole store it reads the postings, and only those records of which they cannot tell enough.
std::vector<TagCount> count_tags(const core::Version& version, const Query& query,
                                 std::optional<std::string_view> key);

}  // namespace varve::spatial
