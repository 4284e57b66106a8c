#include "core/io/checked_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "core/base/hash.h"

namespace varve::core {
namespace {

/// Large enough to make system calls rare, small enough to stay in the processor's cache.
constexpr std::size_t buffer_size = 64 * page_size;
constexpr std::size_t small_buffer_size = 8 * page_size;

/// By default the kernel reads up to megabytes around a missing page. That suits a scan, but
/// multiplies the cost of a lookup. A read counts as part of a scan, and is left to readahead, if
/// at least `min_neighbours` pages within `neighbourhood` pages of it have been read or requested.
constexpr std::uint64_t neighbourhood = 8;
constexpr std::uint64_t min_neighbours = 6;

constexpr std::size_t checksum_size = sizeof(std::uint32_t);
constexpr std::uint64_t pages_per_stretch = stretch_size / page_size;

thread_local std::uint64_t first_reads = 0;

}  // namespace

CheckedFileWriter::CheckedFileWriter(const Folder& folder, FileNumber number,
                                     const StoreFormat& format, bool one_of_many)
    : folder_(folder),
      one_of_many_(one_of_many),
      number_(number),
      buffer_(file_header(FileKind::component, format)) {}

WritableFile& CheckedFileWriter::file() {
  if (!file_) file_ = folder_.files().open_for_append(folder_.component(number_));
  return *file_;
}

void CheckedFileWriter::append(std::string_view bytes) {
  const std::size_t capacity = one_of_many_ ? small_buffer_size : buffer_size;
  while (!bytes.empty()) {
    const std::size_t fits = std::min(bytes.size(), capacity - buffer_.size());
    buffer_.append(bytes.substr(0, fits));
    bytes.remove_prefix(fits);
    if (buffer_.size() < capacity) return;
    write_buffer();
    if (one_of_many_) file_.reset();
  }
}

void CheckedFileWriter::write_buffer() {
  assert(written_ % page_size == 0);
  const std::string_view pages = buffer_;
  for (std::size_t at = 0; at < pages.size(); at += page_size) {
    checksums_.push_back(checksum(pages.substr(at, page_size), number_, written_ + at));
  }
  file().append(pages);
  written_ += pages.size();
  buffer_.clear();
}

std::uint64_t CheckedFileWriter::finish() {
  write_buffer();
  file().append(bytes_of<std::uint32_t>(checksums_));
  return written_ + checksums_.size() * checksum_size;
}

CheckedFile::CheckedFile(const Folder& folder, FileNumber number, std::uint64_t size,
                         const StoreFormat& format, Trust trust)
    : path_(folder.component(number)),
      number_(number),
      format_(format),
      mapping_(folder.files().map(path_)) {
  const std::string_view bytes = mapping_->bytes();
  if (trust == Trust::whole_file) check_file_header(bytes, FileKind::component, format, path_);
  if (trust == Trust::whole_file && bytes.size() != size) {
    throw_damaged(path_, fmt::format("it has {} bytes, and should have {}", bytes.size(), size));
  }
  const std::uint64_t pages = (size + page_size + checksum_size - 1) / (page_size + checksum_size);
  body_ = bytes.substr(0, size - std::min(size, pages * checksum_size));
  pages_ = std::vector<std::atomic<Page>>(body_.size() / page_size + 1);
  is_stretch_read_ = std::vector<std::atomic<bool>>(body_.size() / stretch_size + 1);
  if (bytes.size() >= size) return;
  for (std::uint64_t page = (bytes.size() - body_.size()) / checksum_size;
       page * page_size < body_.size(); ++page, ++unverifiable_pages_)
    set_state(page, Page::checked);
}

CheckedFile::CheckedFile(const CheckedFile& file, Unchecked /*tag*/)
    : path_(file.path_),
      number_(file.number_),
      format_(file.format_),
      mapping_(file.mapping_),
      body_(file.body_),
      pages_(file.pages_.size()),
      is_stretch_read_(file.is_stretch_read_.size()) {
  assert(mapping_ && file.unverifiable_pages_ == 0);
}

CheckedFile::CheckedFile(std::string bytes, std::uint32_t format_version)
    : path_("a memory component"),
      format_{format_version},
      memory_(std::move(bytes)),
      body_(memory_),
      pages_(memory_.size() / page_size + 1) {
  for (std::uint64_t page = 0; page < pages_.size(); ++page) set_state(page, Page::checked);
}

void CheckedFile::request_if_isolated(std::uint64_t first, std::uint64_t last) const {
  assert(first <= last && last < pages_.size());
  const std::uint64_t end = std::min<std::uint64_t>(last + 1 + neighbourhood, pages_.size());
  std::uint64_t neighbours = 0;
  for (std::uint64_t page = first - std::min(first, neighbourhood); page < end; ++page) {
    if (state_of(page) != Page::unread) ++neighbours;
  }
  if (neighbours >= min_neighbours) return;
  mapping_->request(first * page_size, (last + 1 - first) * page_size);
  // A race may overwrite another thread's `checked`, which only costs a second check.
  for (std::uint64_t page = first; page <= last; ++page) {
    if (state_of(page) == Page::unread) set_state(page, Page::requested);
  }
}

void CheckedFile::check(std::uint64_t page) const {
  assert(mapping_ && page < pages_.size());
  const Page state = state_of(page);
  if (state == Page::unread) request_if_isolated(page, page);
  if (std::atomic<bool>& is_read = is_stretch_read_[page / pages_per_stretch]; !is_read) {
    is_read = true;
    ++first_reads;
  }
  if (state != Page::forgotten) compare_checksum(page);
  set_state(page, Page::checked);
}

void CheckedFile::compare_checksum(std::uint64_t page) const {
  const std::uint64_t offset = page * page_size;
  Decoder stored(mapping_->bytes().substr(body_.size() + page * checksum_size), path_);
  if (checksum(body_.substr(offset, page_size), number_, offset) != stored.fixed<std::uint32_t>()) {
    throw_damaged(path_, fmt::format("the page at byte {} fails its checksum", offset));
  }
}

void CheckedFile::verify() const {
  if (!is_verified_) for_each_stretch([](std::string_view) {});
  is_verified_ = true;
}

void CheckedFile::for_each_stretch(const std::function<void(std::string_view)>& visit) const {
  for (std::uint64_t offset = 0; offset < body_.size(); offset += stretch_size) {
    const std::uint64_t size = std::min(stretch_size, body_.size() - offset);
    visit(read(offset, size));
    pass(offset, size);
  }
  if (mapping_) visit(mapping_->bytes().substr(body_.size()));
}

void CheckedFile::pass(std::uint64_t offset, std::uint64_t size) const {
  const std::uint64_t stretch = (offset + size) / stretch_size;
  if (!mapping_ || stretch < 2 || stretch == offset / stretch_size || offset + size > body_.size())
    return;
  const std::uint64_t first = std::max<std::uint64_t>(offset / stretch_size, 1) - 1;
  mapping_->release(first * stretch_size, (stretch - 1 - first) * stretch_size);
}

void CheckedFile::release() const {
  if (mapping_) mapping_->release(0, mapping_->bytes().size());
}

void CheckedFile::forget_reads() const {
  for (std::uint64_t stretch = 0; stretch < is_stretch_read_.size(); ++stretch) {
    if (!is_stretch_read_[stretch].exchange(false)) continue;
    const std::uint64_t first = stretch * pages_per_stretch;
    const std::uint64_t end = std::min<std::uint64_t>(first + pages_per_stretch, pages_.size());
    for (std::uint64_t page = first; page < end; ++page) {
      if (state_of(page) == Page::checked) set_state(page, Page::forgotten);
    }
  }
}

std::uint64_t CheckedFile::first_reads_of_this_thread() { return first_reads; }

void CheckedFile::throw_out_of_bounds() const {
  throw_damaged(path_, "it points to a place that it does not have");
}

}  // namespace varve::core
