#include "core/btree/leaf_compression.h"

#include <zstd.h>

#include <new>
#include <vector>

namespace varve::core {
namespace {

/// Higher levels gain under 2% on pages this small.
constexpr int compression_level = 1;

/// A block of a frame takes at least 4 bytes, and gives at most 128 KiB.
constexpr std::uint64_t max_expansion = ZSTD_BLOCKSIZE_MAX / 4;

template <class Context>
Context* or_throw(Context* context) {
  if (context == nullptr) throw std::bad_alloc();
  return context;
}

std::string compressed(std::string_view bytes) {
  thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(
      or_throw(ZSTD_createCCtx()), ZSTD_freeCCtx);
  std::string frame(ZSTD_compressBound(bytes.size()), '\0');
  const std::size_t size = ZSTD_compressCCtx(context.get(), frame.data(), frame.size(),
                                             bytes.data(), bytes.size(), compression_level);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();  // The frame has room for any input.
  frame.resize(size);
  return frame;
}

std::string decompressed(std::string_view frame, std::string_view origin) {
  thread_local const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(
      or_throw(ZSTD_createDCtx()), ZSTD_freeDCtx);
  const std::uint64_t size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  if (size <= std::min<std::uint64_t>(frame.size() * max_expansion, UINT32_MAX)) {
    std::string bytes(size, '\0');
    if (ZSTD_decompressDCtx(context.get(), bytes.data(), size, frame.data(), frame.size()) == size)
      return bytes;
  }
  throw_damaged(origin, "a leaf cannot be decompressed");
}

Leaf leaf_of_columns(std::string_view columns, std::string_view origin) {
  Decoder in(columns, origin);
  Decoder gaps(in.sized(), origin);
  Decoder sizes(in.sized(), origin);
  LeafBuilder leaf;
  for (std::uint64_t head = 0; !gaps.done() || leaf.empty();) {
    const std::uint64_t gap = gaps.varint();
    const Entry entry = read_cell(head += gap, in.take(sizes.varint()), origin);
    if (head < gap || !leaf.has_room_for(entry))
      throw_damaged(origin, "a compressed leaf has impossible entries");
    leaf.add(entry);
  }
  StringSink plain;
  leaf.write_to(plain, 0);
  return Leaf(std::make_shared<CheckedFile>(plain.take()));
}

}  // namespace

std::string compress_leaf(LeafBuilder& leaf) { return compressed(leaf.take_columns()); }

Leaf LeafDecompressor::read(const CheckedFile& file, std::uint64_t offset,
                            std::uint64_t size) const {
  {
    const MutexLock lock(mutex_);
    if (last_.size() > 0 && offset == last_offset_) return last_;
  }
  Leaf leaf = leaf_of_columns(decompressed(file.read(offset, size), file.path()), file.path());
  const MutexLock lock(mutex_);
  last_offset_ = offset;
  last_ = leaf;
  return leaf;
}

}  // namespace varve::core
