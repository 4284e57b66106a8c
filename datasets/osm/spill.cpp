#include "datasets/osm/spill.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <new>
#include <system_error>

#include "varve/error.h"

namespace varve::datasets {
namespace {

constexpr std::size_t least_bytes = 4 << 10;

/// Buffers up to this size stay on the heap, and are not charged to the budget.
constexpr std::size_t max_small_bytes = 256 << 10;

/// Mappings grow by whole huge pages. With small pages, faults and TLB misses would cost more than
/// the lookups.
constexpr std::size_t huge_page_bytes = std::size_t{2} << 20;

int open_unlinked(const std::filesystem::path& folder) {
  return ::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
}

}  // namespace

SpilledBytes::~SpilledBytes() {
  release();
  if (file_ >= 0) ::close(file_);
}

void SpilledBytes::grow() {
  if (size_ < max_small_bytes) {
    small_.resize(std::max(2 * size_, least_bytes));
    data_ = small_.data();
    size_ = small_.size();
    return;
  }
  const std::size_t size = ((size_ + size_ / 4) / huge_page_bytes + 1) * huge_page_bytes;
  const std::size_t more = size - (place_ == Place::memory ? size_ : 0);
  const bool spills = spill_ != nullptr && (place_ == Place::file || more > spill_->bytes_left);
  const Place place = spills ? Place::file : Place::memory;
  void* const mapping = spills ? map_file(size) : map_memory(size);
  if (place != place_) {
    std::memcpy(mapping, data_, size_);
    release();
  }
  if (spill_ != nullptr && !spills) spill_->bytes_left -= more;
  place_ = place;
  data_ = mapping;
  size_ = size;
}

void* SpilledBytes::map_memory(std::size_t size) const {
  void* const mapping = place_ == Place::memory ? ::mremap(data_, size_, size, MREMAP_MAYMOVE)
                                                : ::mmap(nullptr, size, PROT_READ | PROT_WRITE,
                                                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  ::madvise(mapping, size, MADV_HUGEPAGE);
  return mapping;
}

void* SpilledBytes::map_file(std::size_t size) {
  if (file_ < 0) file_ = open_unlinked(spill_->folder);
  if (file_ < 0) file_ = open_unlinked(std::filesystem::temp_directory_path());
  // Allocate the space now: a full disk under a mapping would raise SIGBUS instead of an error.
  int failure = file_ < 0 ? errno : ::posix_fallocate(file_, 0, static_cast<off_t>(size));
  if (failure == 0) {
    void* const mapping = place_ == Place::file
                              ? ::mremap(data_, size_, size, MREMAP_MAYMOVE)
                              : ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED, file_, 0);
    if (mapping != MAP_FAILED) return mapping;
    failure = errno;
  }
  throw Error(ErrorCode::io,
              fmt::format("cannot make a temporary file of {} bytes for OSM locations in {}: {}",
                          size, spill_->folder.string(), std::generic_category().message(failure)));
}

void SpilledBytes::release() {
  if (place_ != Place::small) ::munmap(data_, size_);
  if (place_ == Place::memory && spill_ != nullptr) spill_->bytes_left += size_;
  small_ = std::vector<std::byte>();
}

}  // namespace varve::datasets
