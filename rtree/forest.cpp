#include "rtree/forest.h"

#include "rtree/rtree_memory.h"

namespace varve::rtree {

Forest::Forest(const core::TreeView& index) {
  for (const auto& [memory, entries] : index.memory) {
    if (entries == 0) continue;
    const core::Components packed = static_cast<const RTreeMemory*>(memory)->packed(entries);
    segments_.insert(segments_.end(), packed.begin(), packed.end());
  }
  add(segments_);
  for (const core::Run& run : index.tree.shape.runs) add(run.components);
}

void Forest::add(const core::Components& components) {
  for (const auto& component : components) {
    for (const PackedTree& tree : as_rtree(*component).trees()) {
      (tree.negative() ? negative_ : positive_).push_back(&tree);
      if (!tree.negative()) bounds_ = unite(bounds_, tree.bounds());
    }
  }
}

}  // namespace varve::rtree
