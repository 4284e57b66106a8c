#pragma once

#include <cstddef>
#include <cstdint>

#include "core/io/checked_file.h"
#include "rtree/component/leaf.h"
#include "rtree/component/nodes.h"
#include "rtree/entry/entry.h"

namespace varve::rtree {

/// One of the trees in a component. The file must outlive it.
class PackedTree {
 public:
  PackedTree(const core::CheckedFile& file, const TreeRoot& root, std::size_t position)
      : file_(&file),
        root_(root),
        kind_(kind_of_tree(position)),
        form_(leaf_form_in(file.format().version)),
        negative_(tree_is_negative(position)) {}

  const core::CheckedFile& file() const { return *file_; }
  const Box& bounds() const { return root_.bounds; }
  std::uint64_t entries() const { return root_.entries; }
  std::uint32_t height() const { return root_.height; }
  LeafKind kind() const { return kind_; }
  bool negative() const { return negative_; }

  std::uint32_t root() const { return root_.nodes - 1; }

  const InnerNode& node(std::uint32_t position) const {
    return file_->value<InnerNode>(node_offset(position));
  }

  Leaf leaf(std::uint32_t address) const {
    if (form_ == LeafForm::plain) return {*file_, kind_, PlainLeafAddress{address}};
    return {*file_, kind_, CompactLeafAddress{address}};
  }

  std::uint64_t leaf_offset(std::uint32_t address) const {
    return form_ == LeafForm::plain ? PlainLeafAddress{address}.offset()
                                    : CompactLeafAddress{address}.offset();
  }

  void prefetch_node(std::uint32_t position) const {
    file_->prefetch(node_offset(position), sizeof(InnerNode));
  }
  /// Prefetches what a search is going to read of a leaf. The size of a compact leaf is not known
  /// before its header is read, so a usual size is assumed.
  void prefetch_leaf(std::uint32_t address, bool coordinates, bool ids) const {
    constexpr std::size_t usual_head_bytes = 4;
    constexpr std::size_t usual_step_bytes = 3;
    const std::uint64_t offset = leaf_offset(address);
    const std::size_t numbers = coordinate_columns(kind_) * leaf_capacity;
    if (form_ == LeafForm::compact) {
      file_->prefetch(offset, sizeof(CompactLeafHeader) + leaf_capacity * usual_head_bytes +
                                  (coordinates ? numbers * usual_step_bytes : 0));
      return;
    }
    if (coordinates) file_->prefetch(offset, numbers * sizeof(double));
    if (ids) file_->prefetch(offset + numbers * sizeof(double), sizeof(Column<std::uint64_t>));
  }

 private:
  std::uint64_t node_offset(std::uint32_t position) const {
    return root_.nodes_offset + std::uint64_t{position} * sizeof(InnerNode);
  }

  const core::CheckedFile* file_;
  TreeRoot root_;
  LeafKind kind_;
  LeafForm form_;
  bool negative_;
};

}  // namespace varve::rtree
