#include <algorithm>
#include <cmath>

#include "partitioners/cut_tree.h"
#include "partitioners/partitioners.h"

namespace varve::partitioners {
namespace {

/// Cuts a region at each of `starts` but the first, by halves, and appends the pieces in order.
void slice(CutTree& tree, CutTree::Region region, Axis axis, std::span<const Site> starts,
           std::vector<CutTree::Region>& pieces) {
  if (starts.size() == 1) return pieces.push_back(region);
  const std::size_t half = starts.size() / 2;
  const auto [before, after] = tree.cut(region, axis, starts[half]);
  slice(tree, before, axis, starts.first(half), pieces);
  slice(tree, after, axis, starts.subspan(half), pieces);
}

/// Sort-Tile-Recursive: for P parts, cuts about sqrt(P) vertical slabs, and then cuts each slab by
/// y.
class StrPartitioner final : public rtree::Partitioner {
 public:
  bool follows_order() const override { return false; }

  std::unique_ptr<rtree::Partition> plan(std::vector<Site> sample, std::uint64_t total,
                                         std::uint64_t capacity) const override {
    const std::size_t parts = std::min((total + capacity - 1) / capacity, sample.size());
    const auto slabs = static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(parts))));
    // A slab is a whole number of parts, so that all parts are equal.
    const auto first_part = [&](std::size_t slab) { return slab * parts / slabs; };
    const auto start = [&](std::size_t part) {
      return sample.begin() + static_cast<std::ptrdiff_t>(part * sample.size() / parts);
    };

    auto tree = std::make_unique<CutTree>();
    std::vector<Site> starts(slabs);
    std::vector<CutTree::Region> regions;
    sort_along(Axis::x, sample);
    for (std::size_t slab = 0; slab < slabs; ++slab) starts[slab] = *start(first_part(slab));
    slice(*tree, 0, Axis::x, starts, regions);

    for (std::size_t slab = 0; slab < slabs; ++slab) {
      sort_along(Axis::y, {start(first_part(slab)), start(first_part(slab + 1))});
      starts.clear();
      for (std::size_t part = first_part(slab); part < first_part(slab + 1); ++part)
        starts.push_back(*start(part));
      slice(*tree, regions[slab], Axis::y, starts, regions);
    }
    return tree;
  }
};

}  // namespace

std::shared_ptr<const rtree::Partitioner> make_str() { return std::make_shared<StrPartitioner>(); }

}  // namespace varve::partitioners
