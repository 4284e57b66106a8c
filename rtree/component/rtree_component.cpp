#include "rtree/component/rtree_component.h"

#include <utility>

#include "rtree/component/rtree_writer.h"

namespace varve::rtree {

RTreeComponent::RTreeComponent(const core::ComponentRecord& record,
                               std::shared_ptr<const core::CheckedFile> file,
                               const Comparator& comparator)
    : Component(record), file_(std::move(file)), comparator_(comparator) {
  Box box = no_box;
  const auto& [roots, first] = file_->footer<RTreeFooter>();
  for (std::size_t position = 0; position < roots.size(); ++position) {
    const TreeRoot& root = roots[position];
    if (root.entries == 0) continue;
    if (root.nodes == 0 || root.height == 0 || root.height > max_height) {
      core::throw_damaged(file_->path(), "a tree has an impossible height");
    }
    trees_.emplace_back(*file_, root, position);
    box = unite(box, root.bounds);
  }
  bounds_ = BoxBounds(box, comparator.rank(first));
}

std::shared_ptr<const RTreeComponent> pack_in_memory(
    const Comparator& comparator, const std::function<void(RTreeWriter&)>& fill) {
  core::StringSink sink;
  RTreeWriter writer(sink, LeafForm::plain);
  fill(writer);
  const core::ComponentRecord record{.contents = writer.finish()};
  return std::make_shared<RTreeComponent>(record, std::make_shared<core::CheckedFile>(sink.take()),
                                          comparator);
}

}  // namespace varve::rtree
