#include "rtree/rtree_component.h"

#include <utility>

namespace varve::rtree {

RTreeComponent::RTreeComponent(const core::ComponentRecord& record,
                               std::shared_ptr<const core::CheckedFile> file)
    : Component(record), file_(std::move(file)) {
  const auto& roots = file_->footer<RTreeFooter>();
  for (std::size_t position = 0; position < roots.size(); ++position) {
    const TreeRoot& root = roots[position];
    if (root.entries == 0) continue;
    if (root.nodes == 0 || root.height == 0 || root.height > max_height) {
      core::throw_damaged(file_->path(), "a tree has an impossible height");
    }
    trees_.emplace_back(*file_, root, position);
    bounds_ = BoxBounds(unite(bounds_.box(), root.bounds));
  }
}

}  // namespace varve::rtree
