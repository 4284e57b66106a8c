#pragma once

#include <cstdint>

#include "varve/box.h"

namespace varve::rtree {

/// Whether the geometries in a box match a query. `maybe` means that the box alone cannot tell.
enum class Verdict : std::uint8_t { no, maybe, yes };

/// Narrows a search from its window to an arbitrary shape inside the window.
///
/// A verdict must depend on the box alone, and a `no` or `yes` for a subtree must also be the
/// verdict for every entry that the subtree could hold. A negative entry then gets the same verdict
/// as the positive entry that it cancels.
class Region {
 public:
  virtual ~Region() = default;

  virtual Verdict of_subtree(const Box& box) = 0;
  virtual Verdict of_entry(const Box& box) = 0;
};

}  // namespace varve::rtree
