#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <memory>
#include <string_view>
#include <vector>

#include "core/base/coding.h"

namespace varve::core {

/// Memory that never moves, and is freed all at once. For one thread at a time.
class Arena {
 public:
  /// Returns uninitialised memory for `count` values.
  template <Plain T>
  T* allocate(std::size_t count) {
    static_assert(alignof(T) <= alignment);
    return static_cast<T*>(allocate_bytes(count * sizeof(T)));
  }

  std::string_view copy(std::string_view bytes) {
    if (bytes.empty()) return {};
    char* const place = allocate<char>(bytes.size());
    std::ranges::copy(bytes, place);
    return {place, bytes.size()};
  }

 private:
  static constexpr std::size_t alignment = 8;

  /// Large blocks go straight to and from the kernel, so that a flush really frees its buffer.
  struct Release {
    std::size_t size;
    void operator()(char* block) const;
  };

  void* allocate_bytes(std::size_t size);
  char* new_block(std::size_t size);

  std::vector<std::unique_ptr<char, Release>> blocks_;
  std::size_t reserved_ = 0;
  char* next_ = nullptr;
  std::size_t left_ = 0;
};

/// An array that grows without moving its elements. One thread appends. Other threads may read an
/// element once the appending thread has published its position to them.
template <Plain T>
class StableArray {
 public:
  /// The arena must outlive the array.
  explicit StableArray(Arena& arena) : arena_(arena) {}

  const T& operator[](std::size_t position) const {
    const auto [chunk, offset] = locate(position);
    return chunks_[chunk][offset];
  }

  void push_back(const T& value) {
    const auto [chunk, offset] = locate(size_++);
    if (offset == 0) chunks_[chunk] = arena_.allocate<T>(first_chunk << chunk);
    std::construct_at(chunks_[chunk] + offset, value);
  }

  /// For the appending thread only.
  std::size_t size() const { return size_; }

 private:
  /// Each chunk is twice as long as the one before.
  static constexpr std::size_t first_chunk = 32;

  static std::array<std::size_t, 2> locate(std::size_t position) {
    const std::size_t shifted = position + first_chunk;
    const auto chunk =
        static_cast<std::size_t>(std::countl_zero(first_chunk) - std::countl_zero(shifted));
    return {chunk, shifted - (first_chunk << chunk)};
  }

  Arena& arena_;
  std::array<T*, 32> chunks_{};
  std::size_t size_ = 0;
};

}  // namespace varve::core
