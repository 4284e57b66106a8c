#pragma once

#include <optional>
#include <string>

#include "varve/box.h"

namespace varve::peers {

/// Loads a file of real shapes into a store under `folder`, times small windows at random places in
/// the region, and prints the table. Without a region, the windows lie on random features. Throws
/// if a peer's answer differs.
void measure_extract(const std::string& folder, const std::string& file,
                     const std::optional<Box>& region);

}  // namespace varve::peers
