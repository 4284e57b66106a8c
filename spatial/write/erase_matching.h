#pragma once

#include <cstdint>

#include "core/engine.h"
#include "varve/query.h"

namespace varve::spatial {

/// Erases the features that match, all or none, and returns their number. No other write comes
/// between the query and the erasing.
std::uint64_t erase_matching(core::Engine& engine, const Query& query);

}  // namespace varve::spatial
