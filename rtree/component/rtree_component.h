#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/tree/component.h"
#include "rtree/component/packed_tree.h"
#include "rtree/entry/comparator.h"

// An R-tree component is up to four `PackedTree`s, whose node formats are in nodes.h. `RTreeWriter`
// packs sorted entries into a file or into memory, and `RTreeComponent` opens the result for
// searching in place. `RTreeMemory` holds unflushed entries, and packs them in the same format when
// a reader needs them. `TreeCursor` reads a packed tree in order, for merges and checks.

namespace varve::rtree {

/// The bounds of an R-tree component.
class BoxBounds final : public core::Bounds {
 public:
  BoxBounds(const Box& box, std::uint64_t rank) : box_(box), rank_(rank) {}

  const Box& box() const { return box_; }

  bool overlaps(const core::Bounds& other) const override { return meet(box_, box_of(other)); }

  bool may_share_run(const core::Bounds& /*other*/) const override { return true; }

  std::unique_ptr<core::Bounds> united(const core::Bounds& other) const override {
    return std::make_unique<BoxBounds>(unite(box_, box_of(other)), rank_);
  }

  core::Key place() const override { return {rank_}; }

 private:
  static const Box& box_of(const core::Bounds& bounds) {
    return static_cast<const BoxBounds&>(bounds).box_;
  }

  Box box_;
  std::uint64_t rank_;
};

/// A component that `RTreeWriter` wrote, to a file or to memory. Safe to share between threads.
class RTreeComponent final : public core::Component {
 public:
  RTreeComponent(const core::ComponentRecord& record, std::shared_ptr<const core::CheckedFile> file,
                 const Comparator& comparator);

  const BoxBounds& bounds() const override { return bounds_; }

  const core::CheckedFile& file() const override { return *file_; }
  void verify() const override;

  /// The component's packed trees, without the empty ones.
  const std::vector<PackedTree>& trees() const { return trees_; }

 private:
  std::shared_ptr<const core::CheckedFile> file_;
  Comparator comparator_;
  std::vector<PackedTree> trees_;
  BoxBounds bounds_{no_box, 0};
};

class RTreeWriter;

/// Builds a component in memory from the entries that `fill` adds to the writer.
std::shared_ptr<const RTreeComponent> pack_in_memory(const Comparator& comparator,
                                                     const std::function<void(RTreeWriter&)>& fill);

inline const RTreeComponent& as_rtree(const core::Component& component) {
  return static_cast<const RTreeComponent&>(component);
}

}  // namespace varve::rtree
