#pragma once

#include <string>
#include <vector>

#include "tools/peers/common/figure.h"
#include "tools/peers/contender.h"

namespace varve::peers {

enum class Rows : std::uint8_t { main, all };

/// Runs the workload on a new store in `folder`, and removes that afterwards. Nothing if the
/// contender is not installed.
std::vector<Figure> measure(Factory make, const std::string& folder, const Workload& workload,
                            Rows rows);

}  // namespace varve::peers
