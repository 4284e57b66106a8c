#include "rtree/search/window_walk.h"

#include <algorithm>
#include <cassert>
#include <new>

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
    : trees_(trees),
      window_(window),
      parts_(window.parts()),
      goal_(goal),
      region_(region),
      kernels_(node_kernels()) {}

LeafMatch* WindowWalk::next() {
  do {
    while (leaves_found_ < leaves_read_ + lookahead && find_leaf()) ++leaves_found_;
    if (leaves_read_ == leaves_found_) return nullptr;
  } while (!match_leaf(leaves_[leaves_read_++ % lookahead]));
  return &match_;
}

bool WindowWalk::find_leaf() {
  while (depth_ > 0 || start_next_tree()) {
    const Subtree& subtree = pending_[--depth_];
    if (subtree.height > 0) {
      descend(subtree);
      continue;
    }
    tree_->prefetch_leaf(subtree.address, !subtree.covered, goal_ == Goal::list);
    leaves_[leaves_found_ % lookahead] = {tree_, subtree.address, subtree.count, part_,
                                          subtree.covered};
    return true;
  }
  return false;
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

void WindowWalk::descend(Subtree subtree) {
  assert(subtree.height > 0 && depth_ + fanout <= pending_.size());
  const InnerNode& node = tree_->node(subtree.address);
  ++visits_.nodes;
  SlotMasks masks;
  if (subtree.covered) {
    masks.meet = masks.certain = occupied_slots(node);
  } else {
    masks = kernels_.inner(node, float_part_);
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
  // Push the children in reverse, so that the first is popped first and the file is read forwards.
  std::size_t place = depth_ += slot_count(masks.meet);
  for_each_slot(masks.meet, [&](std::size_t slot) {
    const std::uint32_t child = node.child[slot];
    const bool covered = (masks.certain >> slot & 1) != 0;
    pending_[--place] = {child, node.count[slot], height, covered};
    if (height > 0) tree_->prefetch_node(child);
  });
}

bool WindowWalk::match_leaf(const FoundLeaf& found) {
  // Construct in place: a copy would stall on the stores that it reads, which costs a tenth of the
  // time of a listing.
  const Leaf& leaf = *new (&match_.leaf) Leaf(found.tree->leaf(found.address));
  SlotMasks masks{first_slots(found.count), first_slots(found.count)};
  ++visits_.nodes;
  visits_.entries += found.count;
  // An entry in a covered subtree meets no other part of the window.
  if (!found.covered) masks = test_leaf(kernels_, leaf, window_, found.part, region_);
  match_.certain = masks.meet & masks.certain;
  match_.uncertain = masks.meet & ~masks.certain;
  if (goal_ == Goal::count) {
    counted_ += slot_count(match_.certain);
    match_.certain = 0;
  }
  return (match_.certain | match_.uncertain) != 0;
}

}  // namespace varve::rtree
