#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/btree/entry.h"
#include "core/io/checked_file.h"

namespace varve::core {

/// How many of the sorted `heads` are at most `head`. It has no branch to mispredict.
inline std::size_t count_through(std::span<const std::uint64_t> heads, std::uint64_t head) {
  if (heads.empty()) return 0;
  std::size_t base = 0;
  for (std::size_t left = heads.size(); left > 1; left -= left / 2) {
    base += heads[base + left / 2] <= head ? left / 2 : 0;
  }
  return base + (heads[base] <= head ? 1 : 0);
}

/// The first position from `begin` up to `end` of which `is_before` is false.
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

/// A leaf of a B+-tree, read in place: a count, the heads, where each cell ends, and the cells.
class Leaf {
 public:
  Leaf() = default;
  Leaf(const CheckedFile& file, std::uint64_t offset, std::uint64_t size);

  std::size_t size() const { return heads_.size(); }

  Entry operator[](std::size_t position) const {
    return read_cell(heads_[position], cell(position), origin_);
  }

  /// The position of the first entry that is not before `key`.
  std::size_t lower_bound(const Key& key) const;

  /// The bytes of an entry, which this does not read.
  std::string_view cell(std::size_t position) const {
    const std::uint32_t begin = position == 0 ? 0 : ends_[position - 1];
    const std::uint32_t end = ends_[position];
    if (begin > end || end > cells_.size()) throw_damaged(origin_, "a cell lies outside its leaf");
    return {cells_.data() + begin, end - begin};
  }

 private:
  std::string_view origin_;
  std::span<const std::uint64_t> heads_;
  std::span<const std::uint32_t> ends_;
  std::string_view cells_;
};

class LeafBuilder {
 public:
  bool empty() const { return heads_.empty(); }
  std::size_t bytes() const;
  bool has_room_for(const Entry& entry) const;

  /// The room that further entries of the size of its own would fill.
  std::size_t waste() const;

  void add(const Entry& entry);

  /// Writes the leaf, padded so that the next one is aligned, and starts a new one.
  void write_to(ByteSink& sink);

 private:
  std::vector<std::uint64_t> heads_;
  std::vector<std::uint32_t> ends_;
  std::string cells_;
};

}  // namespace varve::core
