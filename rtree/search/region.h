#pragma once

#include <cstdint>

#include "varve/box.h"

namespace varve::rtree {

/// Whether what lies in a box matches.
enum class Verdict : std::uint8_t { no, maybe, yes };

/// Narrows a search from its window to any shape within that.
///
/// A verdict must depend on the box alone, and a subtree's `no` or `yes` must be that of every
/// entry that it could hold. A negative entry then fares as the positive one that it cancels.
class Region {
 public:
  virtual ~Region() = default;

  virtual Verdict of_subtree(const Box& box) = 0;
  virtual Verdict of_entry(const Box& box) = 0;
};

}  // namespace varve::rtree
