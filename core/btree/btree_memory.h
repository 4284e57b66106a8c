#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/base/arena.h"
#include "core/base/radix_sort.h"
#include "core/base/segments.h"
#include "core/btree/entry.h"
#include "core/tree/tree_kind.h"

namespace varve::core {

/// The memory component (memtable) of a B+-tree: entries in arrival order, and a hash table from
/// each key to its newest entry. Nothing is sorted until a flush or a scan needs it.
///
/// A read takes `visible`, the `MemoryView::entries` of the reader's version, and ignores later
/// entries.
class BTreeMemory final : public MemoryComponent {
 public:
  BTreeMemory();

  void apply(std::string_view section, std::string_view origin) override;
  std::size_t entries() const override { return items_.size(); }
  std::size_t bytes() const override;

  /// Settles each lookup whose key has a value or a tombstone among the visible entries.
  void find(std::span<Lookup> lookups, std::size_t visible) const;

  using Order = std::vector<Ranked>;

  /// Returns, in key order, the newest entry of each key among the entries in [`begin`, `end`).
  Order sorted(std::size_t begin, std::size_t end) const;

  /// Returns sorted segments, oldest first, that together hold the first `visible` entries.
  std::vector<std::shared_ptr<const Order>> segments(std::size_t visible) const {
    return segments_.covering(visible, [this](std::size_t begin, std::size_t end) {
      return std::make_shared<Order>(sorted(begin, end));
    });
  }

  /// The cache of `packed_memory`.
  const Segments<Component>& packed_segments() const { return packed_segments_; }

  Entry operator[](std::uint32_t position) const {
    const Item& item = items_[position];
    return read_cell(item.head, {item.cell, item.cell_size}, "a memory component");
  }

  /// Reading an entry costs two dependent cache misses, so prefetch its item first and its cell
  /// later.
  void prefetch_item(std::uint32_t position) const { __builtin_prefetch(&items_[position]); }
  void prefetch_cell(std::uint32_t position) const;

 private:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Item {
    std::uint64_t head;
    const char* cell;
    std::uint32_t cell_size;
    std::uint32_t older;  // The entry before this one with the same key, or `none`.
  };

  /// A hash table with linear probing. An empty slot is zero. A used slot has the high 32 bits of
  /// the key's hash, and in its low 32 bits the position of the key's newest entry plus one. An
  /// outgrown table stays in the arena, since readers may still be probing it.
  struct Table {
    std::uint64_t* slots;
    std::size_t size;

    std::size_t home(std::uint64_t hash) const { return (hash >> 32) * size >> 32; }
    std::size_t after(std::size_t slot) const { return (slot + 1) & (size - 1); }
    std::atomic_ref<std::uint64_t> operator[](std::size_t slot) const {
      return std::atomic_ref(slots[slot]);
    }
  };

  struct Place {
    std::size_t slot;
    std::uint32_t newest;
  };

  Place locate(const Table& table, const Key& key, std::uint64_t hash) const;
  void reserve(std::size_t entries);

  Arena arena_;
  StableArray<Item> items_{arena_};
  std::atomic<const Table*> table_ = nullptr;
  std::size_t section_bytes_ = 0;
  Segments<Order> segments_;
  Segments<Component> packed_segments_;
};

}  // namespace varve::core
