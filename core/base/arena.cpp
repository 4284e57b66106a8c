#include "core/base/arena.h"

#include <sys/mman.h>

#include <cassert>
#include <new>
#include <utility>

namespace varve::core {
namespace {

/// Blocks double from the least size to the greatest, so that a tiny buffer stays tiny.
constexpr std::size_t min_block = std::size_t{4} << 10;
constexpr std::size_t max_block = std::size_t{8} << 20;

/// A block of at least this size is mapped, with huge pages where the kernel has them: a page fault
/// for every 4 KiB costs more than filling the pages.
constexpr std::size_t huge_page = std::size_t{2} << 20;

}  // namespace

void Arena::Release::operator()(char* block) const {
  if (size >= huge_page) {
    ::munmap(block, size);
  } else {
    std::allocator<char>().deallocate(block, size);
  }
}

char* Arena::new_block(std::size_t size) {
  auto& block = blocks_.emplace_back(nullptr, Release{size});
  if (size < huge_page) {
    block.reset(std::allocator<char>().allocate(size));
    return block.get();
  }
  void* const pages =
      ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  ::madvise(pages, size, MADV_HUGEPAGE);
  block.reset(static_cast<char*>(pages));
  return block.get();
}

void* Arena::allocate_bytes(std::size_t size) {
  size = (size + alignment - 1) / alignment * alignment;
  reserved_ += size;
  if (size > left_) {
    const std::size_t block_size = std::bit_ceil(std::clamp(reserved_, min_block, max_block));
    // A large allocation gets its own block, or it would leave much of a shared block unused.
    if (size > block_size / 4) return new_block(size);
    next_ = new_block(block_size);
    left_ = block_size;
    assert(size <= left_);
  }
  left_ -= size;
  return std::exchange(next_, next_ + size);
}

}  // namespace varve::core
