#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "core/base/coding.h"
#include "core/base/hash.h"

// core/base holds the building blocks of the engine, none of which touches a file. Trees order
// their entries by `Key`. coding.h encodes records, and hash.h gives checksums and Bloom filter
// hashes. Memory components keep their entries in an `Arena`, and sort them on demand with
// `radix_sort` into `Segments`. `MergeHeap` merges sorted cursors, and `Frontier` is the queue of a
// nearest search. mutex.h and process.h deal with locks, threads and forks.

namespace varve::core {

/// A 64-bit head, and a tail of bytes that breaks ties. Most keys have no tail, so searching and
/// sorting them is work on arrays of integers. Does not own the tail.
struct Key {
  std::uint64_t head = 0;
  std::string_view tail = {};

  std::size_t size() const { return sizeof head + tail.size(); }

  /// Bloom filters are made from it, so it is part of the file format.
  std::uint64_t hash() const { return tail.empty() ? mix(head) : core::hash(tail, head); }

  friend bool operator==(const Key&, const Key&) = default;
  friend std::strong_ordering operator<=>(const Key&, const Key&) = default;
};

/// A key that owns its tail.
struct OwnedKey {
  std::uint64_t head = 0;
  std::string tail;

  OwnedKey() = default;
  explicit OwnedKey(const Key& key) : head(key.head), tail(key.tail) {}

  Key view() const { return {head, tail}; }
};

/// Returns the smallest key that is greater than `key`.
inline OwnedKey successor(const Key& key) {
  OwnedKey next(key);
  next.tail += '\0';
  return next;
}

}  // namespace varve::core
