#include <fmt/core.h>
#include <zlib.h>

#include <deque>
#include <fstream>
#include <future>
#include <new>
#include <optional>
#include <osmium/osm/object.hpp>

#include "core/base/process.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/pbf_blocks.h"
#include "datasets/osm/tagging.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// Decoded, a block takes about ten times its uncompressed size.
constexpr std::size_t max_raw_bytes_ahead = std::size_t{4} << 20;

/// Decodes the next few blocks, each on a thread of its own, while the caller uses the last.
class PbfFile final : public OsmFile {
 public:
  PbfFile(InputFile file, bool with_versions, bool marks_long_text)
      : file_(std::move(file)), with_versions_(with_versions), marks_long_text_(marks_long_text) {
    const bool is_plain = file_.is_plain();
    const std::string path = file_.plain_path();
    check_pbf_blocks(path, file_.name());
    size_ = std::filesystem::file_size(path);
    stored_size_ = is_plain ? size_ : file_.bytes_read();
    stream_.open(path, std::ios::binary);
    read_header();
    if (header_.has_multiple_object_versions()) throw_invalid_input(file_.name(), history_refusal);
  }

  osmium::memory::Buffer read() override {
    while (objects_ || next_block()) {
      osmium::memory::Buffer buffer = objects_.has_nested_buffers()
                                          ? std::move(*objects_.get_last_nested())
                                          : std::exchange(objects_, {});
      note_last_object(buffer);
      if (buffer.committed() > 0) return buffer;
    }
    return {};
  }

  void restart_with_versions() override {
    ahead_.clear();
    objects_ = {};
    with_versions_ = true;
    stream_.clear();
    stream_.seekg(0);
    read_header();
  }

  std::uint64_t bytes_read() const override {
    return static_cast<std::uint64_t>(share_read_ * static_cast<double>(stored_size_));
  }

  OsmState state() const override {
    return {header_.get("osmosis_replication_timestamp"),
            sequence_in(header_.get("osmosis_replication_sequence_number"))};
  }

 private:
  struct Decoding {
    std::size_t raw_size = 0;
    osmium::memory::Buffer objects;
    std::future<void> done;  // Destroyed first, which waits for the thread.
  };

  void read_header() {
    try {
      header_ = read_pbf_block(stream_).value_or(PbfBlock()).decode_header();
    } catch (const std::exception& cause) {
      fail(cause);
    }
  }

  /// Returns false at the end of the file.
  bool next_block() {
    try {
      decode_ahead(0);
      if (ahead_.empty()) return false;
      ahead_.front().done.get();
      objects_ = std::move(ahead_.front().objects);
      const std::size_t in_use = ahead_.front().raw_size;
      ahead_.pop_front();
      decode_ahead(in_use);
      return true;
    } catch (const Error&) {
      throw;
    } catch (const std::exception& cause) {
      fail(cause);
    }
  }

  /// `bytes` is the raw size of the block that is in use.
  void decode_ahead(std::size_t bytes) {
    for (const Decoding& one : ahead_) bytes += one.raw_size;
    while (ahead_.size() <= core::parallel_workers() && bytes < max_raw_bytes_ahead) {
      std::optional<PbfBlock> block = read_pbf_block(stream_);
      if (!block) return;
      share_read_ = static_cast<double>(stream_.tellg()) / static_cast<double>(size_);
      Decoding& next = ahead_.emplace_back(block->raw_size());
      bytes += next.raw_size;
      next.done = core::start_thread([this, &next, taken = std::move(*block)] {
        next.objects = taken.decode_objects(with_versions_, marks_long_text_);
      });
    }
  }

  static bool says(const std::exception& cause, std::string_view word) {
    return std::string_view(cause.what()).starts_with(fmt::format("PBF error: {} ", word));
  }

  void note_last_object(const osmium::memory::Buffer& buffer) {
    const osmium::OSMObject* last = nullptr;
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) last = &object;
    if (last != nullptr)
      place_ = fmt::format("after {} {}", osmium::item_type_to_name(last->type()), last->id());
  }

  /// Rethrows a libosmium failure, telling a lack of memory and I/O errors from a
  /// damaged file.
  [[noreturn]] void fail(const std::exception& cause) const {
    if (dynamic_cast<const std::bad_alloc*>(&cause) != nullptr ||
        std::string_view(cause.what()).ends_with(zError(Z_MEM_ERROR)))
      throw std::bad_alloc();
    if (dynamic_cast<const std::system_error*>(&cause) != nullptr)
      throw Error(ErrorCode::io, fmt::format("cannot read {}: {}", file_.name(), cause.what()));
    if (says(cause, "overlong"))
      throw_invalid_input(file_.name(), fmt::format("{}, {}", place_, long_text_refusal));
    if (says(cause, "lzma"))
      throw_invalid_input(file_.name(), "its blocks are compressed with LZMA, which is not read");
    throw_invalid_input(file_.name(),
                        fmt::format("the file is damaged {}: {}", place_, cause.what()));
  }

  InputFile file_;
  bool with_versions_;
  bool marks_long_text_;
  std::ifstream stream_;
  std::uint64_t size_ = 0;
  osmium::io::Header header_;
  std::deque<Decoding> ahead_;
  osmium::memory::Buffer objects_;  // What is left of the current block.
  std::string place_ = "before its first object";
  std::uint64_t stored_size_ = 0;
  double share_read_ = 0;
};

}  // namespace

std::unique_ptr<OsmFile> open_pbf_file(InputFile file, const ReadOptions& options,
                                       bool with_versions) {
  return std::make_unique<PbfFile>(std::move(file), with_versions, options.skip_invalid);
}

}  // namespace varve::datasets
