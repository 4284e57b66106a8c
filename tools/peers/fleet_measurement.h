#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tools/peers/common/figure.h"
#include "tools/peers/contender.h"

namespace varve::peers {

/// Moves 100,000 vehicles `moves` times while two threads ask for windows and for the nearest,
/// first as fast as it can and then at nine tenths of that rate. A slow store ends each phase
/// early. Returns no figures if the store is not installed.
std::vector<Figure> measure_fleet(Factory make, const std::string& folder, std::uint64_t moves);

}  // namespace varve::peers
