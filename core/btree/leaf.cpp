#include "core/btree/leaf.h"

#include <algorithm>
#include <bit>
#include <cassert>

namespace varve::core {
namespace {

/// Chooses the narrowest step width that can hold the last head's distance from the first.
LeafHeader header_of(std::uint64_t first_head, std::uint64_t last_head, std::size_t count,
                     std::size_t cell_bytes) {
  const int step_bits = 64 - std::countl_zero((last_head - first_head) | 1);
  return {first_head, static_cast<std::uint32_t>(cell_bytes), static_cast<std::uint16_t>(count),
          static_cast<std::uint8_t>((step_bits + 15) / 16 * 2)};
}

}  // namespace

Leaf::Leaf(const CheckedFile& file, std::uint64_t offset, std::uint64_t size,
           const FileRange* dictionary)
    : origin_(file.path()), header_(file.value<LeafHeader>(offset)), dictionary_(dictionary) {
  if (!header_.is_possible() || header_.padded_bytes() != size)
    throw_damaged(origin_, "a leaf has an impossible header");
  step_mask_ = UINT64_MAX >> (64 - 8 * header_.step_bytes);
  steps_ = file.read(offset, size).data() + sizeof header_;
  starts_ = reinterpret_cast<const std::uint16_t*>(steps_ + this->size() * header_.step_bytes);
  cells_ = reinterpret_cast<const char*>(starts_ + this->size());
}

std::size_t Leaf::lower_bound(const Key& key) const {
  const auto head_at = [this](std::size_t position) { return head(position); };
  const std::size_t first = key.head == 0 ? 0 : count_through(size(), head_at, key.head - 1);
  if (key.tail.empty()) return first;
  return partition_point(
      first, count_through(size(), head_at, key.head),
      [&](std::size_t position) { return (*this)[position].key.tail < key.tail; });
}

bool Leaf::fits_with(const Leaf& next) const {
  const LeafHeader joined =
      header_of(header_.first_head, next.head(next.size() - 1), size() + next.size(),
                std::size_t{header_.cell_bytes} + next.header_.cell_bytes);
  return joined.bytes() <= btree_leaf_size;
}

LeafHeader LeafBuilder::header() const {
  return empty() ? LeafHeader()
                 : header_of(heads_.front(), heads_.back(), heads_.size(), cells_.size());
}

bool LeafBuilder::has_room_for(const Entry& entry) const {
  if (empty()) return true;
  const LeafHeader grown = header_of(heads_.front(), entry.key.head, heads_.size() + 1,
                                     cells_.size() + cell_size(entry));
  return grown.bytes() <= btree_leaf_size;
}

std::size_t LeafBuilder::waste() const {
  if (empty() || bytes() >= btree_leaf_size) return 0;
  const std::size_t usual = bytes() / heads_.size();
  return (btree_leaf_size - bytes()) / usual * usual;
}

void LeafBuilder::add(const Entry& entry) {
  assert(has_room_for(entry) && (empty() || heads_.back() <= entry.key.head));
  heads_.push_back(entry.key.head);
  starts_.push_back(static_cast<std::uint16_t>(cells_.size()));
  put_cell(cells_, entry);
}

void LeafBuilder::write_to(ByteSink& sink, std::uint8_t group_mark) {
  LeafHeader header = this->header();
  header.group_mark = group_mark;
  assert(header.is_possible() && sink.size() % alignof(LeafHeader) == 0);
  // Each step is written as a whole word, whose spare bytes the next one overwrites.
  steps_.resize(heads_.size() * sizeof(std::uint64_t));
  for (std::size_t i = 0; i < heads_.size(); ++i) {
    const std::uint64_t step = heads_[i] - header.first_head;
    std::memcpy(&steps_[i * header.step_bytes], &step, sizeof step);
  }
  sink.append(bytes_of_value(header));
  sink.append({steps_.data(), heads_.size() * header.step_bytes});
  sink.append_array(starts_);
  sink.append(cells_);
  sink.align(alignof(LeafHeader));
  clear();
}

std::string LeafBuilder::take_columns() {
  std::string gaps;
  std::string sizes;
  for (std::size_t i = 0; i < heads_.size(); ++i) {
    put_varint(gaps, heads_[i] - (i == 0 ? 0 : heads_[i - 1]));
    put_varint(sizes, (i + 1 < starts_.size() ? starts_[i + 1] : cells_.size()) - starts_[i]);
  }
  std::string columns;
  put_sized(columns, gaps);
  put_sized(columns, sizes);
  columns += cells_;
  clear();
  return columns;
}

void LeafBuilder::clear() {
  heads_.clear();
  starts_.clear();
  cells_.clear();
}

}  // namespace varve::core
