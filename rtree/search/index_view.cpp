#include "rtree/search/index_view.h"

#include <algorithm>
#include <utility>

#include "core/base/radix_sort.h"
#include "rtree/component/rtree_memory.h"
#include "rtree/component/rtree_writer.h"
#include "rtree/search/window_walk.h"

namespace varve::rtree {
namespace {

/// Up to this many components, testing each one is faster than searching an R-tree of their bounds.
constexpr std::size_t max_unindexed = leaf_capacity;

/// The capacity to reserve for the trees that a typical search selects.
constexpr std::size_t usual_trees = 16;

const Box& box_of(const core::Component& component) { return as_rtree(component).bounds().box(); }

core::Components components_of(const core::TreeShape& shape) {
  core::Components all;
  for (const core::Run& run : shape.runs)
    all.insert(all.end(), run.components.begin(), run.components.end());
  return all;
}

core::Components segments_of(const core::TreeView& index) {
  core::Components all;
  for (const auto& [memory, entries] : index.memory) {
    if (entries == 0) continue;
    const core::Components packed = static_cast<const RTreeMemory*>(memory)->packed(entries);
    all.insert(all.end(), packed.begin(), packed.end());
  }
  return all;
}

/// Builds an R-tree with one entry for each component, whose id is the component's position.
std::shared_ptr<const RTreeComponent> index_of(const core::Components& components,
                                               const Box& bounds) {
  const Comparator hilbert(bounds);
  std::vector<core::Ranked> order;
  order.reserve(components.size());
  for (std::uint32_t i = 0; i < components.size(); ++i)
    order.push_back({hilbert.rank(box_of(*components[i])), i});
  core::radix_sort(order);
  return pack_in_memory(hilbert, [&](RTreeWriter& writer) {
    for (const core::Ranked& item : order)
      writer.add({box_of(*components[item.position]), {item.position}});
  });
}

}  // namespace

ComponentDirectory::ComponentDirectory(core::Components components)
    : components_(std::move(components)) {
  for (const auto& component : components_) {
    bounds_ = unite(bounds_, box_of(*component));
    has_negative_ =
        has_negative_ || std::ranges::any_of(as_rtree(*component).trees(), &PackedTree::negative);
  }
  if (components_.size() > max_unindexed) index_ = index_of(components_, bounds_);
}

ComponentDirectory::ComponentDirectory(const core::TreeShape& shape)
    : ComponentDirectory(components_of(shape)) {}

void SelectedTrees::add(const core::Component& component) {
  ++visits.components;
  for (const PackedTree& tree : as_rtree(component).trees())
    (tree.negative() ? negative : positive).push_back(&tree);
}

void ComponentDirectory::select(const Window& window, SelectedTrees& selected) const {
  if (!index_) {
    for (const auto& component : components_) {
      const auto is_met = [&](const Box& part) { return meet(part, box_of(*component)); };
      if (std::ranges::any_of(window.parts(), is_met)) selected.add(*component);
    }
    return;
  }
  std::vector<const PackedTree*> trees;
  for (const PackedTree& tree : index_->trees()) trees.push_back(&tree);
  WindowWalk walk(trees, window, Goal::list);
  while (const LeafMatch* const match = walk.next()) {
    for_each_slot(match->certain | match->uncertain,
                  [&](std::size_t slot) { selected.add(*components_[match->leaf.id(slot).head]); });
  }
  selected.visits.nodes += walk.visits().nodes;
}

IndexView::IndexView(const core::TreeView& index)
    : memory_(segments_of(index)),
      disk_(index.tree.memo.get<ComponentDirectory>(index.tree.shape)) {}

SelectedTrees IndexView::select(const Window& window) const {
  SelectedTrees selected;
  selected.positive.reserve(usual_trees);
  memory_.select(window, selected);
  disk_.select(window, selected);
  return selected;
}

}  // namespace varve::rtree
