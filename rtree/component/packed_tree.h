#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "core/io/checked_file.h"
#include "rtree/component/nodes.h"
#include "rtree/entry/entry.h"

namespace varve::rtree {

class PackedTree;

/// A leaf of a packed tree, read in place.
class Leaf {
 public:
  Leaf() = default;
  Leaf(const PackedTree& tree, LeafAddress address);

  /// Presents the caller's columns as a leaf, for entries that do not come from a packed tree.
  Leaf(const std::array<Column<double>, 4>& coordinates, const Column<std::uint64_t>& heads,
       const Column<std::string_view>& tails)
      : kind_(LeafKind::boxes),
        coordinates_(reinterpret_cast<const double*>(&coordinates)),
        heads_(heads.data()),
        loose_tails_(tails.data()) {}

  LeafKind kind() const { return kind_; }
  bool has_tails() const { return !tail_ends_.empty() || loose_tails_ != nullptr; }

  /// The coordinate columns, one after the other.
  const double* coordinates() const { return coordinates_; }
  const std::uint64_t* heads() const { return heads_; }

  Box box(std::size_t slot) const {
    assert(slot < leaf_capacity);
    const double* const first = coordinates_ + slot;
    const double* const second = kind_ == LeafKind::points ? first : first + 2 * leaf_capacity;
    return {first[0], first[leaf_capacity], second[0], second[leaf_capacity]};
  }

  core::Key id(std::size_t slot) const {
    if (tail_ends_.empty())
      return {heads_[slot], loose_tails_ != nullptr ? loose_tails_[slot] : std::string_view()};
    const std::uint32_t begin = slot == 0 ? 0 : tail_ends_[slot - 1];
    return {heads_[slot], tails_.substr(begin, tail_ends_[slot] - begin)};
  }

 private:
  void read_tails(const core::CheckedFile& file, std::uint64_t offset);

  LeafKind kind_ = LeafKind::points;
  const double* coordinates_ = nullptr;
  const std::uint64_t* heads_ = nullptr;
  std::span<const std::uint32_t> tail_ends_;
  std::string_view tails_;
  const std::string_view* loose_tails_ = nullptr;
};

/// One of the trees in a component. The file must outlive it.
class PackedTree {
 public:
  PackedTree(const core::CheckedFile& file, const TreeRoot& root, std::size_t position)
      : file_(&file),
        root_(root),
        kind_(kind_of_tree(position)),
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

  std::size_t coordinate_bytes() const {
    return coordinate_columns(kind_) * sizeof(Column<double>);
  }

  void prefetch_node(std::uint32_t position) const {
    file_->prefetch(node_offset(position), sizeof(InnerNode));
  }
  void prefetch_coordinates(LeafAddress leaf) const {
    file_->prefetch(leaf.offset(), coordinate_bytes());
  }
  void prefetch_ids(LeafAddress leaf) const {
    file_->prefetch(leaf.offset() + coordinate_bytes(), sizeof(Column<std::uint64_t>));
  }

 private:
  std::uint64_t node_offset(std::uint32_t position) const {
    return root_.nodes_offset + std::uint64_t{position} * sizeof(InnerNode);
  }

  const core::CheckedFile* file_;
  TreeRoot root_;
  LeafKind kind_;
  bool negative_;
};

inline Leaf::Leaf(const PackedTree& tree, LeafAddress address) : kind_(tree.kind()) {
  const std::size_t fixed_size = tree.coordinate_bytes() + sizeof(Column<std::uint64_t>);
  const char* const bytes = tree.file().read(address.offset(), fixed_size).data();
  coordinates_ = reinterpret_cast<const double*>(bytes);
  heads_ = reinterpret_cast<const std::uint64_t*>(bytes + tree.coordinate_bytes());
  if (address.has_tails()) read_tails(tree.file(), address.offset() + fixed_size);
}

}  // namespace varve::rtree
