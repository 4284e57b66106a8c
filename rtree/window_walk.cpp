#include "rtree/window_walk.h"

#include <algorithm>
#include <memory>

namespace varve::rtree {
namespace {

std::uint32_t occupied_slots(const InnerNode& node) {
  std::uint32_t slots = 0;
  for (std::size_t slot = 0; slot < fanout; ++slot) slots |= node.count[slot] > 0 ? 1U << slot : 0;
  return slots;
}

}  // namespace

WindowWalk::WindowWalk(std::span<const PackedTree* const> trees, const Window& window, Goal goal,
                       Region* region)
    : trees_(trees), parts_(window.parts()), goal_(goal), region_(region), tests_(node_tests()) {}

LeafMatch* WindowWalk::next() {
  while (depth_ > 0 || start_next_tree()) {
    const Subtree subtree = pending_[--depth_];
    ++visits_.nodes;
    if (subtree.height > 0) {
      descend(subtree);
    } else if (match_leaf(subtree)) {
      return &match_;
    }
  }
  return nullptr;
}

bool WindowWalk::start_next_tree() {
  for (; part_ < parts_.size(); ++part_, next_tree_ = 0) {
    if (next_tree_ == 0 && !trees_.empty()) float_part_ = FloatWindow(parts_[part_]);
    while (next_tree_ < trees_.size()) {
      tree_ = trees_[next_tree_++];
      if (!meet(tree_->bounds(), parts_[part_])) continue;
      pending_[depth_++] = {tree_->root(), 0, tree_->height(), false};
      return true;
    }
  }
  return false;
}

void WindowWalk::descend(const Subtree& subtree) {
  const InnerNode& node = tree_->node(subtree.address);
  SlotMasks masks;
  if (subtree.covered) {
    masks.meet = masks.certain = occupied_slots(node);
  } else {
    masks = tests_.inner(node, float_part_);
    if (region_ != nullptr) {
      masks = judge_slots(masks.meet,
                          [&](std::size_t slot) { return region_->of_subtree(node.box(slot)); });
    }
  }
  if (goal_ == Goal::count) {
    for_each_slot(masks.certain, [&](std::size_t slot) { counted_ += node.count[slot]; });
    masks.meet &= ~masks.certain;
  }
  const std::uint32_t height = subtree.height - 1;
  for_each_slot(masks.meet, [&](std::size_t slot) {
    const std::uint32_t child = node.child[slot];
    const bool covered = (masks.certain >> slot & 1) != 0;
    pending_[depth_++] = {child, node.count[slot], height, covered};
    if (height > 0) tree_->prefetch_node(child);
    if (height == 0 && !covered) tree_->prefetch_coordinates({child});
    if (height == 0 && goal_ == Goal::list) tree_->prefetch_ids({child});
  });
}

bool WindowWalk::match_leaf(const Subtree& subtree) {
  // In place: a copy would wait for the stores that it reads, a tenth of the time of a listing.
  const Leaf& leaf = *std::construct_at(&match_.leaf, *tree_, LeafAddress{subtree.address});
  SlotMasks masks{first_slots(subtree.count), first_slots(subtree.count)};
  visits_.entries += subtree.count;
  // An entry in a covered subtree meets no other part of the window.
  if (!subtree.covered) masks = test_leaf(tests_, leaf, parts_.first(part_ + 1), region_);
  match_.certain = masks.meet & masks.certain;
  match_.uncertain = masks.meet & ~masks.certain;
  if (goal_ == Goal::count) {
    counted_ += static_cast<std::uint64_t>(std::popcount(match_.certain));
    match_.certain = 0;
  }
  return (match_.certain | match_.uncertain) != 0;
}

}  // namespace varve::rtree
