#pragma once

#include "rtree/entry/window.h"
#include "rtree/search/index_view.h"

namespace varve::rtree {

/// About how many entries a search of the window would find, cancelled ones included. It reads a
/// few inner nodes of each tree, and no leaf.
double estimate_entries(const IndexView& index_view, const Window& window);

}  // namespace varve::rtree
