#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "varve/box.h"

// Which coordinates a geographic store takes.

namespace varve::spatial {

inline constexpr double turn = 360;
inline constexpr double half_turn = 180;

/// Returns nothing if the bounds are longitudes and latitudes. Otherwise returns the end of a
/// message that starts "the feature has": it names the wrong coordinate and ends with `remedy`.
std::optional<std::string> why_not_degrees(
    const Box& bounds, std::string_view remedy = "projected data needs a store made with `planar`");

}  // namespace varve::spatial
