#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/btree/btree_format.h"
#include "core/btree/entry.h"
#include "core/io/checked_file.h"

namespace varve::core {

/// Returns how many of `count` ascending heads are at most `head`, by a branch-free binary search.
template <class HeadAt>
std::size_t count_through(std::size_t count, const HeadAt& head_at, std::uint64_t head) {
  if (count == 0) return 0;
  std::size_t base = 0;
  for (std::size_t left = count; left > 1; left -= left / 2) {
    base += head_at(base + left / 2) <= head ? left / 2 : 0;
  }
  return base + (head_at(base) <= head ? 1 : 0);
}

/// Returns the first position in [`begin`, `end`) for which `is_before` is false, or `end`.
template <class IsBefore>
std::size_t partition_point(std::size_t begin, std::size_t end, const IsBefore& is_before) {
  while (begin < end) {
    const std::size_t middle = begin + (end - begin) / 2;
    if (is_before(middle)) {
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  return begin;
}

/// A leaf of a B+-tree, read in place. It holds a `LeafHeader`, the steps (each head's distance
/// from the first head), the offsets of the cells, and the cells.
class Leaf {
 public:
  Leaf() = default;
  Leaf(const CheckedFile& file, std::uint64_t offset, std::uint64_t size,
       const FileRange* dictionary = nullptr);

  /// A leaf that is all of `bytes`, and keeps them alive.
  explicit Leaf(std::shared_ptr<const CheckedFile> bytes) : Leaf(*bytes, 0, bytes->size()) {
    owner_ = std::move(bytes);
  }

  const std::shared_ptr<const CheckedFile>& owner() const { return owner_; }
  std::uint8_t group_mark() const { return header_.group_mark; }
  void set_dictionary(const FileRange* dictionary) { dictionary_ = dictionary; }

  std::size_t size() const { return header_.count; }

  Entry operator[](std::size_t position) const {
    Entry entry = read_cell(head(position), cell(position), origin_);
    entry.dictionary = dictionary_;
    return entry;
  }

  /// The position of the first entry that is not before `key`.
  std::size_t lower_bound(const Key& key) const;

  /// Returns an entry's cell without touching the cell's bytes, so that a caller can prefetch them.
  std::string_view cell(std::size_t position) const {
    const std::uint32_t begin = starts_[position];
    const std::uint32_t end = position + 1 < size() ? starts_[position + 1] : header_.cell_bytes;
    if (begin > end || end > header_.cell_bytes)
      throw_damaged(origin_, "a cell lies outside its leaf");
    return {cells_ + begin, end - begin};
  }

  /// Whether this leaf and the later leaf `next` would fit in one leaf. Adding their sizes is not
  /// enough, since keys that lie further apart need wider steps.
  bool fits_with(const Leaf& next) const;

  std::uint64_t head(std::size_t position) const {
    // Reading 8 bytes is safe at any step, since the rest of the leaf follows.
    std::uint64_t word = 0;
    std::memcpy(&word, steps_ + position * header_.step_bytes, sizeof word);
    return header_.first_head + (word & step_mask_);
  }

 private:
  std::string_view origin_;
  LeafHeader header_;
  std::uint64_t step_mask_ = 0;
  const char* steps_ = nullptr;
  const std::uint16_t* starts_ = nullptr;
  const char* cells_ = nullptr;
  const FileRange* dictionary_ = nullptr;
  std::shared_ptr<const CheckedFile> owner_;
};

class LeafBuilder {
 public:
  bool empty() const { return heads_.empty(); }
  std::size_t bytes() const { return header().bytes(); }
  bool has_room_for(const Entry& entry) const;

  /// The spare bytes that more entries of this leaf's mean entry size could fill.
  std::size_t waste() const;

  void add(const Entry& entry);

  /// Writes the leaf, padded so that the next one is aligned, and starts a new one.
  void write_to(ByteSink& sink, std::uint8_t group_mark);

  /// Returns the entries in a form that compresses well, and starts a new leaf: the gaps between
  /// the heads, the sizes of the cells, and the cells.
  std::string take_columns();

 private:
  LeafHeader header() const;
  void clear();

  std::vector<std::uint64_t> heads_;
  std::vector<std::uint16_t> starts_;
  std::string cells_;
  std::string steps_;
};

}  // namespace varve::core
