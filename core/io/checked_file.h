#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/byte_sink.h"
#include "core/io/file_header.h"
#include "core/io/folder.h"

namespace varve::core {

/// The unit of checksumming. It matches the page cache, so that a check reads nothing extra.
inline constexpr std::size_t page_size = 4096;

/// The unit in which mapped pages are released. It is one huge page, the most that one read can add
/// to the resident memory of the process.
inline constexpr std::uint64_t stretch_size = std::uint64_t{2} << 20;

/// Asks the processor to fetch bytes that will soon be read.
inline void prefetch(std::string_view bytes) {
  constexpr std::size_t cache_line = 64;
  if (bytes.empty()) return;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += cache_line) __builtin_prefetch(&bytes[at]);
  __builtin_prefetch(&bytes.back());
  // GCC drops every call to a function that does nothing but prefetch.
  asm volatile("");
}

/// Writes a component file: a header, whatever is appended, and a checksum for each page.
class CheckedFileWriter final : public ByteSink {
 public:
  /// Set `one_of_many` when many writers are active at once: the writer then uses a small buffer,
  /// and closes its file between writes. The folder must outlive the writer.
  CheckedFileWriter(const Folder& folder, FileNumber number, const StoreFormat& format,
                    bool one_of_many);

  void append(std::string_view bytes) override;
  std::uint64_t size() const override { return written_ + buffer_.size(); }

  /// Writes the checksums, and returns the size of the file.
  std::uint64_t finish();
  void sync() { file().sync(); }

 private:
  WritableFile& file();
  void write_buffer();

  const Folder& folder_;
  bool one_of_many_;
  std::unique_ptr<WritableFile> file_;
  FileNumber number_;
  std::string buffer_;
  std::uint64_t written_ = 0;
  std::vector<std::uint32_t> checksums_;
};

/// The bytes of a component, read in place. Each page is checked when it is first read, and every
/// read is kept within bounds. Safe to share between threads.
class CheckedFile {
 public:
  enum class Trust : std::uint8_t {
    whole_file,  ///< The file must have its store's header and the expected size.
    /// For salvage: neither is required. Pages whose checksums were lost to truncation are read
    /// unchecked.
    what_is_left,
  };

  /// Maps a file that `CheckedFileWriter` wrote. `size` is the size that its `finish` returned.
  CheckedFile(const Folder& folder, FileNumber number, std::uint64_t size,
              const StoreFormat& format, Trust trust = Trust::whole_file);

  /// Shares the mapping of `file`, but checks every page afresh. Bytes can go bad after their first
  /// check, on the disk or in memory, so code that copies them under new checksums must read
  /// through such a copy.
  struct Unchecked {};
  CheckedFile(const CheckedFile& file, Unchecked /*tag*/);

  /// Wraps bytes that have never left memory, and so need no checking.
  explicit CheckedFile(std::string bytes, std::uint32_t format_version = 1);

  CheckedFile(const CheckedFile&) = delete;
  CheckedFile& operator=(const CheckedFile&) = delete;

  const std::string& path() const { return path_; }
  const StoreFormat& format() const { return format_; }

  /// The size of the file without its trailing checksums.
  std::uint64_t size() const { return body_.size(); }

  /// How many pages are read unchecked because their checksums are missing.
  std::uint64_t unverifiable_pages() const { return unverifiable_pages_; }

  /// Checks every page. A further call costs nothing.
  void verify() const;

  /// Passes the whole file to `visit` in order, checksums included. Each piece of up to
  /// `stretch_size` bytes is checked before it is passed.
  void for_each_stretch(const std::function<void(std::string_view)>& visit) const;

  [[gnu::always_inline]] std::string_view read(std::uint64_t offset, std::uint64_t size) const {
    if (offset > body_.size() || size > body_.size() - offset) throw_out_of_bounds();
    for (std::uint64_t page = offset / page_size; page * page_size < offset + size; ++page) {
      if (state_of(page) != Page::checked) check(page);
    }
    return {body_.data() + offset, size};
  }

  template <Plain T>
  std::span<const T> array(std::uint64_t offset, std::uint64_t count) const {
    if (offset % alignof(T) != 0 || count > max_count<T>) throw_out_of_bounds();
    return {reinterpret_cast<const T*>(read(offset, count * sizeof(T)).data()), count};
  }

  template <Plain T>
  const T& value(std::uint64_t offset) const {
    return array<T>(offset, 1).front();
  }

  /// The value that was appended last.
  template <Plain T>
  const T& footer() const {
    return value<T>(body_.size() - sizeof(T));
  }

  /// Prefetches bytes into the processor's cache, without checking them.
  void prefetch(std::uint64_t offset, std::size_t size = 1) const {
    if (offset <= body_.size() && size <= body_.size() - offset)
      core::prefetch({body_.data() + offset, size});
  }

  /// Starts an asynchronous read of bytes that will soon be needed, so that the disk can serve
  /// several lookups at once.
  void request(std::uint64_t offset, std::uint64_t size) const {
    if (size == 0 || offset > body_.size() || size > body_.size() - offset) return;
    const std::uint64_t first = offset / page_size;
    const std::uint64_t last = (offset + size - 1) / page_size;
    if (state_of(first) == Page::unread || state_of(last) == Page::unread)
      request_if_isolated(first, last);
  }

  /// Reports that a sequential reader, such as a merge, has reached these bytes. Pages well behind
  /// them are released; otherwise resident memory would grow by the size of the file.
  void pass(std::uint64_t offset, std::uint64_t size) const;

  /// Drops all the file's pages from resident memory. They stay readable, and are not checked
  /// again.
  void release() const;

  /// Makes the next read of each stretch count as its first. Pages are not checked again.
  void forget_reads() const;

  /// How many `stretch_size` regions, across all files, the calling thread was the first to read.
  static std::uint64_t first_reads_of_this_thread();

 private:
  enum class Page : std::uint8_t {
    unread,
    requested,
    checked,
    forgotten,  ///< Checked, but not read since `forget_reads`.
  };

  template <class T>
  static constexpr std::uint64_t max_count = std::numeric_limits<std::uint64_t>::max() / sizeof(T);

  Page state_of(std::uint64_t page) const { return pages_[page].load(std::memory_order_relaxed); }
  void set_state(std::uint64_t page, Page state) const {
    pages_[page].store(state, std::memory_order_relaxed);
  }

  void request_if_isolated(std::uint64_t first, std::uint64_t last) const;
  void check(std::uint64_t page) const;
  void compare_checksum(std::uint64_t page) const;
  [[noreturn]] void throw_out_of_bounds() const;

  std::string path_;
  FileNumber number_ = 0;
  StoreFormat format_;
  std::shared_ptr<const MappedFile> mapping_;
  std::string memory_;
  std::string_view body_;
  mutable std::vector<std::atomic<Page>> pages_;
  mutable std::vector<std::atomic<bool>> is_stretch_read_;
  std::uint64_t unverifiable_pages_ = 0;
  mutable std::atomic<bool> is_verified_ = false;
};

}  // namespace varve::core
