#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/btree/btree_format.h"
#include "core/btree/key_range.h"
#include "core/btree/leaf.h"

namespace varve::core {

/// A range of the leaves in a file that `BTreeWriter` wrote. Safe to share between threads.
class BTreeComponent final : public Component {
 public:
  BTreeComponent(const ComponentRecord& record, std::shared_ptr<const CheckedFile> file);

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

 private:
  struct Level {
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
  };

  static std::vector<Level> levels_of(const BTreeFooter& footer);
  KeyRange read_bounds() const;

  // These count leaves from the start of the file.
  std::span<const std::uint64_t> leaf_extent(std::uint64_t leaf) const;
  std::uint64_t leaf_of(const Key& key) const;
  std::uint64_t fences_through(std::uint64_t head) const;
  std::string_view fence_tail(std::uint64_t leaf) const;

  std::uint64_t filter_block(const Lookup& lookup) const;
  void find_group(std::span<Lookup> lookups) const;

  std::shared_ptr<const CheckedFile> file_;
  BTreeFooter footer_;
  std::vector<Level> levels_;  // The root first.
  KeyRange bounds_;
};

inline const BTreeComponent& as_btree(const std::shared_ptr<const Component>& component) {
  return static_cast<const BTreeComponent&>(*component);
}

inline Key last_key_of(const std::shared_ptr<const Component>& component) {
  return as_btree(component).bounds().last();
}

}  // namespace varve::core
