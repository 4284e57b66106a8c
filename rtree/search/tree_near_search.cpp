#include "rtree/search/tree_near_search.h"

#include "rtree/search/window_walk.h"

namespace varve::rtree {

TreeNearSearch::TreeNearSearch(const IndexView& index_view, const MinDistance& min_distance,
                               double reach)
    : min_distance_(min_distance), reach_(reach), selected_(index_view.select(Window(everywhere))) {
  for (const PackedTree* const tree : selected_.positive)
    offer(tree->bounds(),
          {tree, tree->root(), static_cast<std::uint8_t>(tree->height()), false, 0});
}

void TreeNearSearch::offer(const Box& box, const Item& item) {
  // Tighten the bound only for a box that will be popped soon. Most boxes lie far beyond the
  // horizon and are never popped.
  constexpr double soon = 1.02;
  double distance = min_distance_.at_least(box);
  if (distance < soon * reached_) distance = min_distance_.tightened(box, distance);
  if (distance <= reach_) frontier_.push(distance, item);
}

std::optional<Entry> TreeNearSearch::step() {
  reached_ = frontier_.horizon().value_or(reached_);
  const Item item = frontier_.pop();
  if (item.is_entry) {
    const Leaf leaf = item.tree->leaf(item.address);
    const Entry entry{leaf.box(item.slots), leaf.id(item.slots)};
    return is_cancelled(entry) ? std::nullopt : std::optional(entry);
  }
  ++visits_.nodes;
  if (item.height == item.tree->height()) ++visits_.components;
  if (item.height > 0) {
    open_node(item);
  } else {
    open_leaf(item);
  }
  return std::nullopt;
}

void TreeNearSearch::open_node(const Item& subtree) {
  const InnerNode& node = subtree.tree->node(subtree.address);
  const auto height = static_cast<std::uint8_t>(subtree.height - 1);
  for (std::size_t slot = 0; slot < fanout && node.count[slot] > 0; ++slot) {
    const auto slots =
        static_cast<std::uint8_t>(std::min<std::size_t>(node.count[slot], leaf_capacity));
    offer(node.box(slot), {subtree.tree, node.child[slot], height, false, slots});
  }
}

void TreeNearSearch::open_leaf(const Item& subtree) {
  const Leaf leaf = subtree.tree->leaf(subtree.address);
  visits_.entries += subtree.slots;
  for (std::uint8_t slot = 0; slot < subtree.slots; ++slot)
    offer(leaf.box(slot), {subtree.tree, subtree.address, 0, true, slot});
}

/// A nearest search has no window in which to gather negative entries beforehand, so each entry is
/// looked up in the negative trees. Each negative entry cancels only one positive entry.
bool TreeNearSearch::is_cancelled(const Entry& entry) {
  if (selected_.negative.empty()) return false;
  const Window corner({entry.box.west, entry.box.south, entry.box.west, entry.box.south});
  WindowWalk walk(selected_.negative, corner, Goal::list);
  std::size_t negatives = 0;
  while (const LeafMatch* const match = walk.next()) {
    for_each_slot(match->certain | match->uncertain, [&](std::size_t slot) {
      if (match->leaf.id(slot) == entry.id && match->leaf.box(slot) == entry.box) ++negatives;
    });
  }
  visits_ = visits_ + walk.visits();
  if (negatives == 0 || cancelled_.count(entry) == negatives) return false;
  cancelled_.insert(entry);
  return true;
}

}  // namespace varve::rtree
