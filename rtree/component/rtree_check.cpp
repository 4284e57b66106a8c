#include <fmt/core.h>

#include "rtree/component/entry_cursor.h"
#include "rtree/component/rtree_component.h"

namespace varve::rtree {
namespace {

void require(bool holds, const PackedTree& tree, std::string_view fault) {
  if (!holds) core::throw_damaged(tree.file().path(), fault);
}

/// Returns how many entries lie below the node.
std::uint64_t verify_node(const PackedTree& tree, std::uint32_t address, std::uint32_t height,
                          const Box& bounds) {
  const InnerNode& node = tree.node(address);
  std::uint64_t entries = 0;
  for (std::size_t slot = 0; slot < fanout; ++slot) {
    if (node.count[slot] == 0) continue;
    const Box box = clipped(node.box(slot), bounds);
    std::uint64_t below = 0;
    if (height > 1) {
      below = verify_node(tree, node.child[slot], height - 1, box);
    } else {
      const Leaf leaf = tree.leaf(node.child[slot]);
      for (const std::size_t size = leaf.size(); below < size; ++below)
        require(covers(box, leaf.box(below)), tree, "an entry lies outside the box of its node");
    }
    require(below == node.count[slot], tree,
            "a node has more or fewer entries than its parent says");
    entries += below;
    require(entries <= tree.entries(), tree, "a tree has more entries than its root says");
  }
  return entries;
}

}  // namespace

void RTreeComponent::verify() const {
  Component::verify();
  std::uint64_t entries = 0;
  for (const PackedTree& tree : trees_) {
    require(verify_node(tree, tree.root(), tree.height(), tree.bounds()) == tree.entries(), tree,
            "a tree has fewer entries than its root says");
    entries += tree.entries();
    std::optional<RankedEntry> last;
    for (TreeCursor cursor(tree, comparator_); cursor.advance(); last = cursor.entry())
      require(!last || *last <= cursor.entry(), tree, "its entries are out of order");
  }
  require_entries(entries);
}

}  // namespace varve::rtree
