#include "core/btree/leaf.h"

#include "core/btree/btree_format.h"

namespace varve::core {
namespace {

using Count = std::uint64_t;

constexpr std::size_t slot_size = sizeof(std::uint64_t) + sizeof(std::uint32_t);

}  // namespace

Leaf::Leaf(const CheckedFile& file, std::uint64_t offset, std::uint64_t size)
    : origin_(file.path()) {
  const Count count = file.value<Count>(offset);
  if (count == 0 || size < sizeof count || count > (size - sizeof count) / slot_size) {
    throw_damaged(origin_, "a leaf has an impossible count");
  }
  const std::uint64_t heads = offset + sizeof count;
  heads_ = file.array<std::uint64_t>(heads, count);
  ends_ = file.array<std::uint32_t>(heads + heads_.size_bytes(), count);
  cells_ = file.read(heads + count * slot_size, size - sizeof count - count * slot_size);
}

std::size_t Leaf::lower_bound(const Key& key) const {
  const std::size_t first = key.head == 0 ? 0 : count_through(heads_, key.head - 1);
  if (key.tail.empty()) return first;
  return partition_point(first, count_through(heads_, key.head), [&](std::size_t position) {
    return (*this)[position].key.tail < key.tail;
  });
}

std::size_t LeafBuilder::bytes() const {
  return sizeof(Count) + heads_.size() * slot_size + cells_.size();
}

bool LeafBuilder::has_room_for(const Entry& entry) const {
  return empty() || bytes() + slot_size + entry.size() <= btree_leaf_size;
}

std::size_t LeafBuilder::waste() const {
  if (empty() || bytes() >= btree_leaf_size) return 0;
  const std::size_t usual = bytes() / heads_.size();
  return (btree_leaf_size - bytes()) / usual * usual;
}

void LeafBuilder::add(const Entry& entry) {
  put_cell(cells_, entry);
  heads_.push_back(entry.key.head);
  ends_.push_back(static_cast<std::uint32_t>(cells_.size()));
}

void LeafBuilder::write_to(ByteSink& sink) {
  sink.append(bytes_of_value(Count{heads_.size()}));
  sink.append_array(heads_);
  sink.append_array(ends_);
  sink.append(cells_);
  sink.align(alignof(Count));
  heads_.clear();
  ends_.clear();
  cells_.clear();
}

}  // namespace varve::core
