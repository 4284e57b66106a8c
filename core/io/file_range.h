#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

#include "core/base/coding.h"
#include "core/io/checked_file.h"

namespace varve::core {

/// Consecutive bytes of a component file, read at offsets from their start. Only the pages that a
/// read touches are checked, and a read beyond the range throws `corrupt`.
class FileRange {
 public:
  /// The file must outlive the range.
  FileRange(const CheckedFile& file, std::uint64_t offset, std::uint64_t size)
      : file_(&file), offset_(offset), size_(size) {}

  FileRange(const FileRange& other) : FileRange(*other.file_, other.offset_, other.size_) {}
  FileRange& operator=(const FileRange&) = delete;
  ~FileRange() = default;

  std::uint64_t size() const { return size_; }
  std::string_view path() const { return file_->path(); }

  [[gnu::always_inline]] std::string_view read(std::uint64_t offset, std::uint64_t size) const {
    require_within(offset, size);
    return file_->read(offset_ + offset, size);
  }

  /// All the bytes. Only the first call checks their pages.
  std::string_view all() const {
    const char* bytes = all_.load(std::memory_order_relaxed);
    if (bytes == nullptr) all_.store(bytes = read(0, size_).data(), std::memory_order_relaxed);
    return {bytes, size_};
  }

  template <Plain T>
  [[gnu::always_inline]] std::span<const T> array(std::uint64_t offset, std::uint32_t count) const {
    require_within(offset, std::uint64_t{count} * sizeof(T));
    return file_->array<T>(offset_ + offset, count);
  }

  template <Plain T>
  const T& value(std::uint64_t offset) const {
    return array<T>(offset, 1).front();
  }

 private:
  void require_within(std::uint64_t offset, std::uint64_t size) const {
    if (offset > size_ || size > size_ - offset)
      throw_damaged(file_->path(), "a table points beyond its end");
  }

  const CheckedFile* file_ = nullptr;
  std::uint64_t offset_ = 0;
  std::uint64_t size_ = 0;
  mutable std::atomic<const char*> all_ = nullptr;
};

}  // namespace varve::core
