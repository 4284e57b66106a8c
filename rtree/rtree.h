#pragma once

#include <memory>

#include "core/tree_kind.h"
#include "rtree/comparator.h"

namespace varve::rtree {

/// The tree kind that indexes boxes. `put_entry` writes to it, and `WindowSearch` reads it.
std::shared_ptr<const core::TreeKind> rtree_kind(const Comparator& comparator);

}  // namespace varve::rtree
