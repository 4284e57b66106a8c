#include "rtree/search/spot_search.h"

#include <algorithm>

namespace varve::rtree {

SpotSearch::SpotSearch(const SelectedTrees& trees, const Box& spot, Visits& visits)
    : heap_(cursors_for(trees, spot, visits)) {}

std::vector<SpotSearch::Cursor> SpotSearch::cursors_for(const SelectedTrees& trees, const Box& spot,
                                                        Visits& visits) {
  std::vector<Cursor> cursors;
  for (const auto* const some : {&trees.positive, &trees.negative}) {
    for (const PackedTree* const tree : *some) {
      if (tree->kind() == LeafKind::points && meet(tree->bounds(), spot))
        cursors.emplace_back(*tree, spot, visits);
    }
  }
  return cursors;
}

std::optional<core::Key> SpotSearch::next() {
  while (!heap_.empty()) {
    const core::Key id = heap_.top().id;
    int weight = 0;
    for (; !heap_.empty() && heap_.top().id == id; heap_.pop()) weight += heap_.top().weight;
    if (weight > 0) return id;
  }
  return std::nullopt;
}

/// Entries are sorted, so if the first and the last are at one point, all are.
std::optional<Box> SpotSearch::spot_below(const PackedTree& tree, std::uint32_t node,
                                          std::uint32_t height) {
  std::uint32_t first = node;
  std::uint32_t last = node;
  std::uint32_t last_count = 0;
  for (; height > 0; --height) {
    first = tree.node(first).child[0];
    const InnerNode& inner = tree.node(last);
    const auto used =
        std::ranges::count_if(inner.count, [](std::uint32_t count) { return count > 0; });
    if (used == 0) return std::nullopt;
    last = inner.child[static_cast<std::size_t>(used - 1)];
    last_count = inner.count[static_cast<std::size_t>(used - 1)];
  }
  const Box spot = tree.leaf(first).box(0);
  const std::size_t last_slot = std::clamp<std::size_t>(last_count, 1, leaf_capacity) - 1;
  return tree.leaf(last).box(last_slot) == spot ? std::optional(spot) : std::nullopt;
}

bool SpotSearch::Cursor::advance() {
  if (next_slot_ == end_slot_ && !next_leaf()) return false;
  entry_ = {leaf_.id(next_slot_++), tree_->negative() ? -1 : 1};
  return true;
}

bool SpotSearch::Cursor::next_leaf() {
  while (next_slot_ == end_slot_) {
    const std::uint64_t visited = leaves_.visited();
    const auto found = leaves_.next(
        [this](const InnerNode& node, std::size_t slot) { return meet(node.box(slot), spot_); });
    visits_->nodes += leaves_.visited() - visited;
    if (!found) return false;
    leaf_ = tree_->leaf(found->address);
    next_slot_ = 0;
    end_slot_ = found->entries;
    visits_->entries += end_slot_;
    while (next_slot_ < end_slot_ && leaf_.box(next_slot_) != spot_) ++next_slot_;
    while (next_slot_ < end_slot_ && leaf_.box(end_slot_ - 1) != spot_) --end_slot_;
  }
  return true;
}

}  // namespace varve::rtree
