#pragma once

#include <array>
#include <cassert>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "core/version/buffer.h"
#include "core/version/layout.h"

// A `Version` is what a reader holds: a `Layout`, which lists the runs on disk, and views of the
// active and the frozen write `Buffer`. A write applies a `Batch` to the active buffer and makes a
// new version that shares the layout; a flush or a merge makes a new layout. Buffers only grow, so
// a `BufferView` pins a moment just by remembering each tree's entry count.

namespace varve::core {

/// One tree at one moment. Valid as long as the version that it came from.
struct TreeView {
  const Tree& tree;
  std::array<MemoryView, 2> memory;  ///< Newest first.
  const Memo& memo;
};

/// The whole store at one moment. Immutable, and keeps its buffers and mappings alive, so it stays
/// valid after the engine is closed or its files are removed.
class Version {
 public:
  Version(std::shared_ptr<const Layout> layout, BufferView active, BufferView frozen)
      : layout_(std::move(layout)),
        active_(std::move(active)),
        frozen_(std::move(frozen)),
        memos_(layout_->trees.size()) {}

  const Layout& layout() const { return *layout_; }
  const std::shared_ptr<const Layout>& shared_layout() const { return layout_; }

  /// The buffer that takes writes, and the one that is being flushed, if any.
  const BufferView& active() const { return active_; }
  const BufferView& frozen() const { return frozen_; }

  /// The `state` of the last batch.
  const std::string& state() const { return active_.state; }

  TreeView tree(std::size_t position) const {
    assert(position < memos_.size());
    return {layout_->trees[position],
            {active_.of_tree(position), frozen_.of_tree(position)},
            memos_[position]};
  }

 private:
  std::shared_ptr<const Layout> layout_;
  BufferView active_;
  BufferView frozen_;
  std::vector<Memo> memos_;
};

}  // namespace varve::core
