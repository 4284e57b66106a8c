#include <algorithm>
#include <array>
#include <utility>

#include "partitioners/cut_tree.h"
#include "partitioners/partitioners.h"
#include "rtree/entry/boxes.h"

namespace varve::partitioners {
namespace {

/// The sizes that a part may have.
struct Limits {
  std::size_t least;
  std::size_t most;

  Limits(std::size_t total, std::size_t capacity)
      : least((95 * capacity + 99) / 100), most(capacity) {
    if (!is_valid(total)) least = total / ((total + most - 1) / most);
  }

  /// Whether `size` sites can be divided into parts that each have from `least` to `most` sites.
  bool is_valid(std::size_t size) const { return (size + most - 1) / most <= size / least; }
};

/// The same sites twice, sorted by x and by y. A cut preserves both orders, so the sites are sorted
/// only once.
using Orders = std::array<std::span<Site>, 2>;

struct Cut {
  Axis axis = Axis::x;
  double margins = 0;     ///< The sum over all valid cuts on this axis.
  std::size_t count = 0;  ///< The number of sites before the best cut.
};

double area(const Box& box) { return (box.east - box.west) * (box.north - box.south); }
double margin(const Box& box) { return (box.east - box.west) + (box.north - box.south); }
Box with(const Box& box, const Site& site) {
  return rtree::unite(box, {site.x, site.y, site.x, site.y});
}

Cut best_cut(Axis axis, std::span<const Site> sites, const Limits& limits) {
  const std::size_t size = sites.size();
  // Each valid cut, with the box of the sites after it.
  std::vector<std::pair<std::size_t, Box>> cuts;
  Box after = rtree::no_box;
  for (std::size_t count = size - 1; count > 0; --count) {
    after = with(after, sites[count]);
    if (limits.is_valid(count) && limits.is_valid(size - count)) cuts.emplace_back(count, after);
  }

  Cut best{axis};
  // Collinear points have zero area wherever they are cut. Ties go to the cut nearest the middle,
  // which keeps the tree shallow.
  std::pair<double, std::size_t> least_cost;
  Box before = rtree::no_box;
  std::size_t taken = 0;
  for (; !cuts.empty(); cuts.pop_back()) {
    const auto& [count, rest] = cuts.back();
    for (; taken < count; ++taken) before = with(before, sites[taken]);
    best.margins += margin(before) + margin(rest);
    const std::pair cost(area(before) + area(rest), std::max(count, size - count));
    if (best.count != 0 && cost >= least_cost) continue;
    least_cost = cost;
    best.count = count;
  }
  return best;
}

/// R*-Grove: splits in two as the R*-tree does, but only where both sides can still be divided into
/// nearly full parts. It picks the axis with the least sum of margins, and on that axis the cut
/// with the least area.
class RStarGrovePartitioner final : public rtree::Partitioner {
 public:
  bool follows_order() const override { return false; }

  std::unique_ptr<rtree::Partition> plan(std::vector<Site> sample, std::uint64_t total,
                                         std::uint64_t capacity) const override {
    const Limits limits(sample.size(), (capacity * sample.size() + total - 1) / total);
    std::vector<Site> by_y = sample;
    sort_along(Axis::x, sample);
    sort_along(Axis::y, by_y);

    auto tree = std::make_unique<CutTree>();
    for (std::vector<std::pair<CutTree::Region, Orders>> pending = {{0, {sample, by_y}}};
         !pending.empty();) {
      const auto [region, orders] = pending.back();
      pending.pop_back();
      if (orders[0].size() <= limits.most) continue;
      const Cut cut = std::ranges::min(best_cut(Axis::x, orders[0], limits),
                                       best_cut(Axis::y, orders[1], limits), {}, &Cut::margins);
      const auto chosen = static_cast<std::size_t>(cut.axis);
      const Site first_after = orders[chosen][cut.count];
      std::ranges::stable_partition(
          orders[1 - chosen], [&](const Site& site) { return Along{cut.axis}(site, first_after); });
      const auto [before, after] = tree->cut(region, cut.axis, first_after);
      pending.push_back({before, {orders[0].first(cut.count), orders[1].first(cut.count)}});
      pending.push_back({after, {orders[0].subspan(cut.count), orders[1].subspan(cut.count)}});
    }
    return tree;
  }
};

}  // namespace

std::shared_ptr<const rtree::Partitioner> make_rstar_grove() {
  return std::make_shared<RStarGrovePartitioner>();
}

}  // namespace varve::partitioners
