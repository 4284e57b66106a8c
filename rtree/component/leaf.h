#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "core/base/key.h"
#include "core/base/scaling.h"
#include "core/io/checked_file.h"
#include "rtree/component/nodes.h"

namespace varve::rtree {

/// The ids' heads in a leaf, each stored as its distance from the least.
class Heads {
 public:
  Heads() = default;

  /// Eight bytes must be readable at each step, so something must follow the column.
  Heads(const char* steps, std::uint64_t least, std::size_t step_bytes)
      : steps_(steps),
        least_(least),
        step_bytes_(step_bytes),
        mask_(UINT64_MAX >> (64 - 8 * step_bytes)) {}

  std::uint64_t operator[](std::size_t slot) const {
    std::uint64_t word = 0;
    std::memcpy(&word, steps_ + slot * step_bytes_, sizeof word);
    return least_ + (word & mask_);
  }

 private:
  const char* steps_ = nullptr;
  std::uint64_t least_ = 0;
  std::size_t step_bytes_ = 0;
  std::uint64_t mask_ = 0;
};

/// A leaf of a packed tree, read in place.
class Leaf {
 public:
  Leaf() = default;

  /// Reads a plain leaf.
  Leaf(const core::CheckedFile& file, LeafKind kind, PlainLeafAddress address) : kind_(kind) {
    const std::size_t coordinates = coordinate_columns(kind) * sizeof(Column<double>);
    const std::size_t fixed_size = coordinates + sizeof(Column<std::uint64_t>);
    coordinates_ = file.read(address.offset(), fixed_size).data();
    heads_ = {coordinates_ + coordinates, 0, sizeof(std::uint64_t)};
    if (address.has_tails()) read_tails(file, address.offset() + fixed_size);
  }

  /// Reads a compact leaf.
  Leaf(const core::CheckedFile& file, LeafKind kind, CompactLeafAddress address) : kind_(kind) {
    const auto& header = file.value<CompactLeafHeader>(address.offset());
    if (!header.is_possible()) core::throw_damaged(file.path(), "a leaf has an impossible header");
    const std::size_t heads = leaf_capacity * header.head_bytes;
    const std::size_t size = heads + coordinate_columns(kind) * leaf_capacity * header.step_bytes;
    const char* const columns = file.read(address.offset() + sizeof header, size).data();
    heads_ = {columns, header.least_head, header.head_bytes};
    coordinates_ = columns + heads;
    if (header.step_bytes < sizeof(double)) scaling_ = &header;
    if (header.has_tails != 0) read_tails(file, address.offset() + sizeof header + size);
  }

  /// Presents the caller's columns as a leaf, for entries that do not come from a packed tree.
  Leaf(const std::array<Column<double>, 4>& coordinates, const Column<std::uint64_t>& heads,
       const Column<std::string_view>& tails)
      : kind_(LeafKind::boxes),
        coordinates_(reinterpret_cast<const char*>(&coordinates)),
        heads_(reinterpret_cast<const char*>(&heads), 0, sizeof(std::uint64_t)),
        loose_tails_(tails.data()) {}

  LeafKind kind() const { return kind_; }
  bool has_tails() const { return !tail_ends_.empty() || loose_tails_ != nullptr; }
  const Heads& heads() const { return heads_; }

  /// The leaf's header if its coordinates are scaled, and null if they are doubles.
  const CompactLeafHeader* scaling() const { return scaling_; }

  // The coordinate columns, in the one or the other form.
  const double* doubles() const { return reinterpret_cast<const double*>(coordinates_); }
  const char* steps() const { return coordinates_; }

  /// The number of slots in use.
  std::size_t size() const;

  Box box(std::size_t slot) const {
    assert(slot < leaf_capacity);
    const double west = coordinate(0, slot);
    const double south = coordinate(1, slot);
    if (kind_ == LeafKind::points) return {west, south, west, south};
    return {west, south, coordinate(2, slot), coordinate(3, slot)};
  }

  core::Key id(std::size_t slot) const {
    if (tail_ends_.empty())
      return {heads_[slot], loose_tails_ != nullptr ? loose_tails_[slot] : std::string_view()};
    const std::uint32_t begin = slot == 0 ? 0 : tail_ends_[slot - 1];
    return {heads_[slot], tails_.substr(begin, tail_ends_[slot] - begin)};
  }

 private:
  double coordinate(std::size_t column, std::size_t slot) const {
    if (scaling_ == nullptr) return doubles()[column * leaf_capacity + slot];
    const std::size_t high_bytes = scaling_->step_bytes - sizeof(std::uint16_t);
    const char* const lows = coordinates_ + column * leaf_capacity * scaling_->step_bytes;
    std::uint16_t low = 0;
    std::uint16_t high = 0;
    std::memcpy(&low, lows + slot * sizeof low, sizeof low);
    std::memcpy(&high, lows + leaf_capacity * sizeof low + slot * high_bytes, sizeof high);
    const std::uint32_t high_mask = (1U << 8 * high_bytes) - 1;
    return core::unscaled(scaling_->origin[column % 2] + ((high & high_mask) << 16 | low));
  }

  void read_tails(const core::CheckedFile& file, std::uint64_t offset);

  LeafKind kind_ = LeafKind::points;
  const char* coordinates_ = nullptr;
  const CompactLeafHeader* scaling_ = nullptr;
  Heads heads_;
  std::span<const std::uint32_t> tail_ends_;
  std::string_view tails_;
  const std::string_view* loose_tails_ = nullptr;
};

}  // namespace varve::rtree
