#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <type_traits>
#include <vector>

namespace varve::datasets {

/// The memory that a few large arrays share. One that would pass it moves to a nameless file, which
/// the kernel keeps in memory only while it has room. For one thread at a time.
struct Spill {
  std::filesystem::path folder;  ///< The files go to the temporary folder if this cannot have them.
  std::uint64_t bytes_left = 0;
};

/// Bytes that grow without being copied, but once each when they become large and when they spill.
class SpilledBytes {
 public:
  /// The spill must outlive them. Without one, they stay in memory.
  explicit SpilledBytes(Spill* spill) : spill_(spill) {}
  SpilledBytes(const SpilledBytes&) = delete;
  SpilledBytes& operator=(const SpilledBytes&) = delete;
  ~SpilledBytes();

  void* data() const { return data_; }
  std::size_t size() const { return size_; }

  /// By enough that this is seldom needed. They may move.
  void grow();

 private:
  /// Only `memory` counts against the spill.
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

/// As much of a vector as is needed, in `SpilledBytes`.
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

  /// To no more than it has.
  void resize(std::size_t size) { size_ = size; }

 private:
  SpilledBytes bytes_;
  std::size_t size_ = 0;
};

}  // namespace varve::datasets
