#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/key.h"

namespace varve::core {

class FileRange;

/// A key with its value, or with a tombstone that hides older values. Owns no bytes.
struct Entry {
  Key key;
  std::optional<std::string_view> value;

  /// If the value is packed, the dictionary of its group. See leaf_group.h.
  const FileRange* dictionary = nullptr;

  std::size_t size() const { return key.size() + (value ? value->size() : 0); }

  friend std::strong_ordering operator<=>(const Entry& a, const Entry& b) {
    return a.key <=> b.key;
  }
};

/// A cell is an entry without its key's head, as stored in leaves and batches: this tag, the key's
/// tail, and the value. The container records the cell's length.
inline std::uint64_t cell_tag(const Entry& entry) {
  return entry.key.tail.size() << 1 | (entry.value ? 0 : 1);
}

inline std::size_t cell_size(const Entry& entry) {
  return varint_size(cell_tag(entry)) + entry.size() - sizeof entry.key.head;
}

inline void put_cell(std::string& out, const Entry& entry) {
  put_varint(out, cell_tag(entry));
  if (!entry.key.tail.empty()) out.append(entry.key.tail);
  if (entry.value) out.append(*entry.value);
}

[[gnu::always_inline]] inline Entry read_cell(std::uint64_t head, std::string_view cell,
                                              std::string_view origin) {
  Decoder in(cell, origin);
  const std::uint64_t tag = in.varint();
  const Key key{head, in.take(tag >> 1)};
  return (tag & 1) != 0 ? Entry{key, std::nullopt} : Entry{key, in.rest()};
}

/// Adds an entry to a B+-tree's section of a batch.
inline void put_entry(std::string& section, const Entry& entry) {
  put_fixed(section, entry.key.head);
  put_varint(section, cell_size(entry));
  put_cell(section, entry);
}

/// The search for one key, from the newest component to the oldest.
struct Lookup {
  explicit Lookup(const Key& sought) : key(sought), hash(sought.hash()) {}

  Key key;
  std::uint64_t hash;
  std::optional<std::string_view> value;
  const FileRange* dictionary = nullptr;
  bool settled = false;  ///< A value or a tombstone has been found.

  /// How many components on disk were probed for the key, including probes that the Bloom filter
  /// answered.
  std::uint32_t probes = 0;

  /// In a tree with compressed leaves, the bytes that `value` lies in.
  std::shared_ptr<const void> owner;

  Entry entry() const { return {key, value, dictionary}; }

  void settle(const Entry& entry) {
    value = entry.value;
    dictionary = entry.dictionary;
    settled = true;
  }
};

}  // namespace varve::core
