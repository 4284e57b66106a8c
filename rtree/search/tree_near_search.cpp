#include "rtree/search/tree_near_search.h"

#include <algorithm>
#include <cmath>

#include "rtree/search/window_search.h"

namespace varve::rtree {

namespace {

/// After this many cancelled entries with no live one between, each subtree is counted before it is
/// opened.
constexpr std::uint64_t cancelled_before_counting = 64;

/// A search that has given this many entries one by one starts no spot, so that it need not keep
/// more.
constexpr std::size_t max_given_for_spots = 4096;

/// A node's box is rounded outward to floats, so that of a single point is about one float wide.
bool is_as_small_as_a_point(const Box& box) {
  constexpr double float_step = 0x1p-22;
  return box.east - box.west <= float_step * std::abs(box.east) &&
         box.north - box.south <= float_step * std::abs(box.north);
}

}  // namespace

TreeNearSearch::TreeNearSearch(const IndexView& index_view, const MinDistance& min_distance,
                               double reach, std::uint64_t most_per_spot)
    : index_view_(index_view),
      min_distance_(min_distance),
      reach_(reach),
      most_per_spot_(most_per_spot),
      selected_(index_view.select(Window(everywhere))) {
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
  if (item.tree == nullptr) return step_in_spot(item);
  if (item.is_entry) {
    const Leaf leaf = item.tree->leaf(item.address);
    const Entry entry{leaf.box(item.slots), leaf.id(item.slots)};
    if (!spots_.empty() && is_point(entry.box) &&
        spot_places_.contains({entry.box.west, entry.box.south}))
      return std::nullopt;
    cancelled_in_a_row_ = is_cancelled(entry) ? cancelled_in_a_row_ + 1 : 0;
    if (cancelled_in_a_row_ > 0) return std::nullopt;
    if (given_.size() < max_given_for_spots) given_.push_back(entry);
    return entry;
  }
  ++visits_.nodes;
  if (item.height == item.tree->height()) ++visits_.components;
  if (item.may_be_spot && take_as_spot(item)) return std::nullopt;
  if (cancelled_in_a_row_ >= cancelled_before_counting && has_only_cancelled(item))
    return std::nullopt;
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
    const Box box = node.box(slot);
    const bool may_be_spot = slots == leaf_capacity && is_as_small_as_a_point(box) &&
                             subtree.tree->kind() == LeafKind::points;
    offer(box, {subtree.tree, node.child[slot], height, false, slots, may_be_spot});
  }
}

void TreeNearSearch::open_leaf(const Item& subtree) {
  const Leaf leaf = subtree.tree->leaf(subtree.address);
  visits_.entries += subtree.slots;
  for (std::uint8_t slot = 0; slot < subtree.slots; ++slot)
    offer(leaf.box(slot), {subtree.tree, subtree.address, 0, true, slot});
}

/// If the subtree's entries are all one point, that point is searched in all trees at once.
bool TreeNearSearch::take_as_spot(const Item& subtree) {
  const std::optional<Box> box =
      SpotSearch::spot_below(*subtree.tree, subtree.address, subtree.height);
  if (!box) return false;
  if (spot_places_.contains({box->west, box->south})) return true;
  if (given_.size() == max_given_for_spots) return false;
  spot_places_.emplace(box->west, box->south);
  Spot& spot =
      spots_.emplace_back(Spot{*box, std::make_unique<SpotSearch>(selected_, *box, visits_), {}});
  for (const Entry& entry : given_) {
    if (entry.box == *box) spot.given_before.insert(entry.id);
  }
  offer(*box, {nullptr, static_cast<std::uint32_t>(spots_.size() - 1), 0, true, 0});
  return true;
}

std::optional<Entry> TreeNearSearch::step_in_spot(const Item& item) {
  Spot& spot = spots_[item.address];
  const std::optional<core::Key> id = spot.search->next();
  if (id && ++spot.given < most_per_spot_) frontier_.push(reached_, item);
  if (!id || spot.given_before.contains(*id)) return std::nullopt;
  return Entry{spot.box, *id};
}

/// Counts the live entries of all trees that meet the subtree's box.
bool TreeNearSearch::has_only_cancelled(const Item& subtree) {
  Box box = no_box;
  if (subtree.height == 0) {
    const Leaf leaf = subtree.tree->leaf(subtree.address);
    for (std::size_t slot = 0; slot < subtree.slots; ++slot) box = unite(box, leaf.box(slot));
  } else {
    const InnerNode& node = subtree.tree->node(subtree.address);
    for (std::size_t slot = 0; slot < fanout && node.count[slot] > 0; ++slot)
      box = unite(box, node.box(slot));
  }
  const Window window(box);
  WindowSearch search(index_view_, window, Goal::count);
  const bool has_live = search.next() != nullptr || search.counted() > 0;
  visits_ = visits_ + search.visits();
  return !has_live;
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
