#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <type_traits>
#include <vector>

namespace varve::datasets {

/// A memory budget that a few large arrays share. An array that would exceed it moves to a mapped,
/// unlinked file, which the kernel can page out. Not thread-safe.
struct Spill {
  /// Where the files go. The fallback is the system's temporary folder.
  std::filesystem::path folder;

  std::uint64_t bytes_left = 0;
};

/// A growable byte buffer. Large buffers grow by `mremap`, so past the small sizes the bytes are
/// copied at most twice: from the heap to a mapping, and from there to a file.
class SpilledBytes {
 public:
  /// `spill` must outlive this object. If it is null, the bytes stay in memory.
  explicit SpilledBytes(Spill* spill) : spill_(spill) {}
  SpilledBytes(const SpilledBytes&) = delete;
  SpilledBytes& operator=(const SpilledBytes&) = delete;
  ~SpilledBytes();

  void* data() const { return data_; }
  std::size_t size() const { return size_; }

  /// Grows the buffer geometrically. `data()` may change.
  void grow();

 private:
  /// Where the bytes are. Only `memory` is charged to the `Spill` budget.
  enum class Place : std::uint8_t { small, memory, file };

  void* map_memory(std::size_t size) const;
  void* map_file(std::size_t size);
  void release();

  Spill* spill_;
  Place place_ = Place::small;
  void* data_ = nullptr;  // In `small_`, or mapped.
  std::size_t size_ = 0;
  std::vector<std::byte> small_;
  int file_ = -1;
};

/// A minimal vector on top of `SpilledBytes`.
template <class T>
  requires std::is_trivially_copyable_v<T>
class SpilledArray {
 public:
  explicit SpilledArray(Spill* spill) : bytes_(spill) {}

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  T* begin() const { return static_cast<T*>(bytes_.data()); }
  T* end() const { return begin() + size_; }
  T& operator[](std::size_t position) const { return begin()[position]; }
  T& front() const { return *begin(); }
  T& back() const { return end()[-1]; }

  void push_back(T value) {
    if ((size_ + 1) * sizeof(T) > bytes_.size()) bytes_.grow();
    std::construct_at(begin() + size_++, value);
  }

  /// Only shrinks: `size` must not exceed the current size.
  void resize(std::size_t size) { size_ = size; }

 private:
  SpilledBytes bytes_;
  std::size_t size_ = 0;
};

}  // namespace varve::datasets
