#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "rtree/entry/window.h"
#include "varve/box.h"

// The rules of a geographic store.

namespace varve::spatial {

/// Why these bounds cannot be in degrees, if they cannot, as words to follow "the feature has".
/// They end with `remedy`.
std::optional<std::string> why_not_degrees(
    const Box& bounds, std::string_view remedy = "projected data needs a store made with `planar`");

/// The plain boxes in which a feature meets `box`: one on each side of the antimeridian if it
/// crosses that or reaches beyond it, and their images where `data` reaches beyond 180 or -180.
rtree::Window unwrap(const Box& box, const Box& data);

}  // namespace varve::spatial
