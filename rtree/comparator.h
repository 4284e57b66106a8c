#pragma once

#include <cstdint>

#include "varve/box.h"

namespace varve::rtree {

/// Orders the entries of a component, by giving the centre of each a rank along the Hilbert curve.
class Comparator {
 public:
  /// The curve fills `extent`. What lies outside is ranked as if it were on the edge.
  explicit Comparator(const Box& extent);

  std::uint64_t rank(const Box& box) const;

 private:
  Box extent_;
  double cells_per_x_;
  double cells_per_y_;
};

}  // namespace varve::rtree
