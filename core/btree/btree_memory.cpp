#include "core/btree/btree_memory.h"

#include <algorithm>
#include <bit>
#include <cassert>

namespace varve::core {
namespace {

constexpr std::size_t min_table = 64;
constexpr std::uint64_t tag_mask = ~std::uint64_t{UINT32_MAX};

/// How many keys ahead a slot is fetched.
constexpr std::size_t slots_ahead = 12;

/// An entry's share of the tables, the outgrown ones included, on average.
constexpr std::size_t table_bytes_per_entry = 40;

}  // namespace

BTreeMemory::BTreeMemory() { reserve(0); }

std::size_t BTreeMemory::bytes() const {
  return section_bytes_ + entries() * (sizeof(Item) + table_bytes_per_entry);
}

void BTreeMemory::reserve(std::size_t entries) {
  const Table* const old = table_.load(std::memory_order_relaxed);
  if (old != nullptr && 3 * entries <= 2 * old->size) return;
  const std::size_t size = std::max(min_table, std::bit_ceil(entries + entries / 2 + 1));
  const Table table{arena_.allocate<std::uint64_t>(size), size};
  std::fill_n(table.slots, size, 0);
  for (std::size_t i = 0; old != nullptr && i < old->size; ++i) {
    const std::uint64_t word = old->slots[i];
    if (word == 0) continue;
    std::size_t slot = table.home(word);
    while (table.slots[slot] != 0) slot = table.after(slot);
    table.slots[slot] = word;
  }
  table_.store(std::construct_at(arena_.allocate<Table>(1), table), std::memory_order_release);
}

BTreeMemory::Place BTreeMemory::locate(const Table& table, const Key& key,
                                       std::uint64_t hash) const {
  for (std::size_t slot = table.home(hash);; slot = table.after(slot)) {
    const std::uint64_t word = table[slot].load(std::memory_order_acquire);
    const std::uint32_t position = static_cast<std::uint32_t>(word) - 1;
    if (word == 0 || (((word ^ hash) & tag_mask) == 0 && (*this)[position].key == key)) {
      return {slot, position};
    }
  }
}

void BTreeMemory::apply(std::string_view section, std::string_view origin) {
  section_bytes_ += section.size();
  std::vector<std::pair<Item, Lookup>> arrivals;
  for (Decoder in(arena_.copy(section), origin); !in.done();) {
    const auto head = in.fixed<std::uint64_t>();
    const std::string_view cell = in.sized();
    arrivals.emplace_back(Item{head, cell.data(), static_cast<std::uint32_t>(cell.size()), none},
                          read_cell(head, cell, origin).key);
  }
  reserve(entries() + arrivals.size());

  const Table& table = *table_.load(std::memory_order_relaxed);
  assert(entries() + arrivals.size() < std::min<std::size_t>(table.size, none));
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    if (i + slots_ahead < arrivals.size()) {
      __builtin_prefetch(table.slots + table.home(arrivals[i + slots_ahead].second.hash));
    }
    auto& [item, lookup] = arrivals[i];
    const Place place = locate(table, lookup.key, lookup.hash);
    item.older = place.newest;
    items_.push_back(item);
    table[place.slot].store((lookup.hash & tag_mask) | items_.size(), std::memory_order_release);
  }
}

void BTreeMemory::find(std::span<Lookup> lookups, std::size_t visible) const {
  const Table& table = *table_.load(std::memory_order_acquire);
  for (std::size_t i = 0; i < lookups.size(); ++i) {
    if (i + slots_ahead < lookups.size()) {
      __builtin_prefetch(table.slots + table.home(lookups[i + slots_ahead].hash));
    }
    Lookup& lookup = lookups[i];
    if (lookup.settled) continue;
    std::uint32_t position = locate(table, lookup.key, lookup.hash).newest;
    while (position != none && position >= visible) position = items_[position].older;
    if (position != none) lookup.settle((*this)[position]);
  }
}

BTreeMemory::Order BTreeMemory::sorted(std::size_t begin, std::size_t end) const {
  assert(begin <= end);
  std::vector<bool> replaced(end - begin);
  for (std::size_t i = begin; i < end; ++i) {
    const std::uint32_t older = items_[i].older;
    if (older != none && older >= begin) replaced[older - begin] = true;
  }
  Order order;
  order.reserve(end - begin);
  for (std::size_t i = begin; i < end; ++i) {
    if (!replaced[i - begin]) order.push_back({items_[i].head, static_cast<std::uint32_t>(i)});
  }
  radix_sort(order, [this](std::uint32_t a, std::uint32_t b) { return (*this)[a] < (*this)[b]; });
  return order;
}

void BTreeMemory::prefetch_cell(std::uint32_t position) const {
  const Item& item = items_[position];
  __builtin_prefetch(item.cell);
  __builtin_prefetch(item.cell + item.cell_size / 2);
  __builtin_prefetch(item.cell + item.cell_size);
}

}  // namespace varve::core
