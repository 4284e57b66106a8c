#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "varve/box.h"

// Which coordinates a geographic store takes.

namespace varve::spatial {

inline constexpr double turn = 360;
inline constexpr double half_turn = 180;

/// Nothing if the bounds are longitudes and latitudes. Otherwise words to follow "the feature has",
/// which name the wrong coordinate and end with `remedy`.
std::optional<std::string> why_not_degrees(
    const Box& bounds, std::string_view remedy = "projected data needs a store made with `planar`");

}  // namespace varve::spatial
