#include "rtree/search/estimate.h"

#include <algorithm>

#include "rtree/search/search.h"

namespace varve::rtree {
namespace {

/// A child is entered if it holds at least this share of what its parent has in or across the
/// window. Few children can, so few nodes are read.
constexpr double least_share_to_enter = 0.25;

/// The share of [low, high] that lies within [from, to], which it meets.
double share_within(double low, double high, double from, double to) {
  const double share = (std::min(high, to) - std::max(low, from)) / (high - low);
  return share >= 0 ? share : 1;  // It is NaN if the range is empty or endless.
}

double estimate_below(const PackedTree& tree, std::uint32_t address, std::uint32_t height,
                      const Box& window) {
  const InnerNode& node = tree.node(address);
  const SlotMasks masks = node_kernels().inner(node, FloatWindow(window));
  double met = 0;
  for_each_slot(masks.meet, [&](std::size_t slot) { met += node.count[slot]; });
  double entries = 0;
  for_each_slot(masks.meet, [&](std::size_t slot) {
    const bool is_across = (masks.certain >> slot & 1) == 0;
    if (is_across && height > 1 && node.count[slot] >= least_share_to_enter * met) {
      entries += estimate_below(tree, node.child[slot], height - 1, window);
      return;
    }
    const Box box = node.box(slot);
    entries += std::max(1.0, node.count[slot] *
                                 share_within(box.west, box.east, window.west, window.east) *
                                 share_within(box.south, box.north, window.south, window.north));
  });
  return entries;
}

}  // namespace

double estimate_entries(const IndexView& index_view, const Window& window) {
  double entries = 0;
  for (const PackedTree* const tree : index_view.select(window).positive) {
    for (const Box& part : window.parts())
      entries += estimate_below(*tree, tree->root(), tree->height(), part);
  }
  return entries;
}

}  // namespace varve::rtree
