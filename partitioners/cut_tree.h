#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "rtree/entry/partitioner.h"

namespace varve::partitioners {

using rtree::Site;

enum class Axis : std::uint8_t { x, y };

/// A total order along an axis, so that a cut can fall between collinear and even equal points.
struct Along {
  Axis axis;

  bool operator()(const Site& a, const Site& b) const {
    if (axis == Axis::x) return std::tie(a.x, a.y, a.position) < std::tie(b.x, b.y, b.position);
    return std::tie(a.y, a.x, a.position) < std::tie(b.y, b.x, b.position);
  }
};

/// Sorts on all cores where oneTBB can be used, and otherwise on the calling thread.
void sort_along(Axis axis, std::span<Site> sites);

/// A k-d tree: divides the plane by axis-parallel cuts, each within one side of an earlier cut.
class CutTree final : public rtree::Partition {
 public:
  /// Names a region that has not been cut yet. The whole plane is region 0.
  using Region = std::size_t;

  struct Sides {
    Region before;
    Region after;
  };

  /// Cuts a region in two. `first_after`, and every site after it along the axis, go to `after`.
  Sides cut(Region region, Axis axis, const Site& first_after);

  std::size_t parts() const override { return (nodes_.size() + 1) / 2; }
  std::size_t part_of(const Site& site) const override;

 private:
  struct Node {
    std::size_t part = 0;
    Region before = 0;  // Zero for an uncut region. The `after` side is region `before + 1`.
    Axis axis = Axis::x;
    Site first_after = {};
  };

  std::vector<Node> nodes_ = {Node{}};
};

}  // namespace varve::partitioners
