#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/btree/btree_format.h"
#include "core/btree/key_range.h"
#include "core/btree/leaf.h"
#include "core/btree/leaf_compression.h"
#include "core/btree/leaf_group.h"

namespace varve::core {

/// A range of the leaves in a file that `BTreeWriter` wrote. Safe to share between threads.
class BTreeComponent final : public Component {
 public:
  BTreeComponent(const ComponentRecord& record, std::shared_ptr<const CheckedFile> file);

  /// A slice of the same file as `whole`.
  BTreeComponent(const ComponentRecord& record, const BTreeComponent& whole);

  const KeyRange& bounds() const override { return bounds_; }

  const CheckedFile& file() const override { return *file_; }
  void verify() const override;
  std::uint64_t bytes() const override;
  std::shared_ptr<const Component> slice(BlockRange range) const override;

  /// Settles each lookup whose key has a value or a tombstone in this component. The keys must lie
  /// within `bounds`.
  void find(std::span<Lookup> lookups) const;

  std::uint64_t leaves() const { return record().contents.blocks.count; }

  std::uint64_t leaves_of_file() const { return footer_.leaves; }

  // These four take leaf positions relative to the component's first leaf. Only `leaf` reads the
  // leaf itself; the others read the file's metadata. A fence is the first key of a leaf.
  Leaf leaf(std::uint64_t position) const;
  Key fence(std::uint64_t position) const;
  std::uint64_t leaf_bytes(std::uint64_t position) const;
  LeafSums sums(BlockRange range) const;

  /// The leaf that a key within `bounds` belongs in.
  std::uint64_t position_of(const Key& key) const {
    return leaf_of(key) - record().contents.blocks.first;
  }

  /// Reports that a sequential reader has reached this leaf. See `CheckedFile::pass`.
  void pass(std::uint64_t position) const;
  void pass(const LeafGroup& group) const;

  /// The groups that have leaves in this component. See leaf_group.h, and `GroupReader`.
  std::span<const LeafGroup> groups() const;

  /// The sums before each leaf of the group, and after its last.
  std::span<const LeafSums> sums_before_leaves(const LeafGroup& group) const;

  /// Reads a leaf by its number within the group.
  Leaf leaf_in(const LeafGroup& group, std::uint64_t number) const {
    return read_leaf(leaf_extent(group.leaves.first + number, &group));
  }

 private:
  struct Extent {
    std::uint64_t offset;
    std::uint64_t size;
    const FileRange* dictionary;
  };

  struct Level {
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
  };

  static std::vector<Level> levels_of(const BTreeFooter& footer);
  std::shared_ptr<const std::vector<LeafGroup>> read_groups() const;
  KeyRange read_bounds() const;
  Leaf read_leaf(const Extent& extent) const;

  // These count leaves from the start of the file.
  const LeafGroup* group_of(std::uint64_t leaf) const;
  Extent leaf_extent(std::uint64_t leaf, const LeafGroup* group) const;
  Extent leaf_extent(std::uint64_t leaf) const { return leaf_extent(leaf, group_of(leaf)); }
  std::uint64_t leaf_of(const Key& key) const;
  std::uint64_t fences_through(std::uint64_t head) const;
  std::string_view fence_tail(std::uint64_t leaf) const;

  std::uint64_t filter_block(const Lookup& lookup) const;
  void find_batch(std::span<Lookup> lookups) const;
  void find_compressed(Lookup& lookup) const;

  std::shared_ptr<const CheckedFile> file_;
  BTreeFooter footer_;
  BTreeFooterExtension extension_;
  std::shared_ptr<const std::vector<LeafGroup>> groups_;  // Of the whole file; slices share it.
  std::unique_ptr<LeafDecompressor> decompressor_;        // Null unless the leaves are compressed.
  std::vector<Level> levels_;                             // The root first.
  KeyRange bounds_;
};

inline const BTreeComponent& as_btree(const std::shared_ptr<const Component>& component) {
  return static_cast<const BTreeComponent&>(*component);
}

inline Key last_key_of(const std::shared_ptr<const Component>& component) {
  return as_btree(component).bounds().last();
}

}  // namespace varve::core
