#include <fmt/core.h>

#include <new>
#include <optional>
#include <osmium/io/pbf_input.hpp>

#include "core/base/process.h"
#include "datasets/osm/osm_file.h"
#include "datasets/osm/pbf_blocks.h"
#include "datasets/osm/tagging.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// libosmium decodes blocks on a thread pool. Each file has its own pool, since a forked child
/// would wait forever for the threads of libosmium's process-wide pool.
class PbfFile final : public OsmFile {
 public:
  PbfFile(InputFile file, bool with_versions, bool marks_long_text)
      : file_(std::move(file)), with_versions_(with_versions), marks_long_text_(marks_long_text) {
    // The path is absolute. libosmium would take a relative one such as "http:x" for a URL.
    const bool is_plain = file_.is_plain();
    path_ = file_.plain_path();
    check_pbf_blocks(path_, file_.name());
    stored_size_ = is_plain ? std::filesystem::file_size(path_) : file_.bytes_read();
    if (attempt([this] { return reader().header().has_multiple_object_versions(); }))
      throw_invalid_input(file_.name(), history_refusal);
  }

  osmium::memory::Buffer read() override {
    osmium::memory::Buffer buffer = attempt([this] { return reader().read(); });
    ++buffers_read_;
    share_read_ =
        static_cast<double>(reader_->offset()) / static_cast<double>(reader_->file_size());
    if (buffer) note_last_object(buffer);
    return buffer;
  }

  void restart_with_versions() override {
    with_versions_ = true;
    buffers_read_ = 0;
    reader_.reset();
  }

  std::uint64_t bytes_read() const override {
    return static_cast<std::uint64_t>(share_read_ * static_cast<double>(stored_size_));
  }

  OsmState state() const override {
    const osmium::io::Header header = reader_->header();
    return {header.get("osmosis_replication_timestamp"),
            sequence_in(header.get("osmosis_replication_sequence_number"))};
  }

 private:
  /// Opens the file if need be, and passes over what has been read.
  osmium::io::Reader& reader() {
    if (reader_) return *reader_;
    reader_ = std::make_unique<osmium::io::Reader>(
        osmium::io::File(path_, "pbf"), pool_.emplace(), osmium::osm_entity_bits::nwr,
        with_versions_ ? osmium::io::read_meta::yes : osmium::io::read_meta::no);
    for (std::uint64_t passed = 0; passed < buffers_read_; ++passed) reader_->read();
    return *reader_;
  }

  /// Runs a step of libosmium's. If that meets what it cannot read, it goes on in a mended copy.
  template <class Step>
  std::invoke_result_t<Step> attempt(const Step& step) {
    try {
      try {
        return step();
      } catch (const osmium::pbf_error& cause) {
        if (copy_ || !(says(cause, "zstd") || (marks_long_text_ && says(cause, "overlong")))) throw;
      }
      reader_.reset();
      copy_ = readable_pbf_copy(path_, marks_long_text_);
      path_ = fmt::format("/proc/self/fd/{}", fileno(copy_.get()));
      return step();
    } catch (const std::exception& cause) {
      fail(cause);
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

  /// Rethrows a libosmium failure, telling a lack of memory or threads and I/O errors from a
  /// damaged file.
  [[noreturn]] void fail(const std::exception& cause) const {
    if (dynamic_cast<const std::bad_alloc*>(&cause) != nullptr ||
        std::string_view(cause.what()).ends_with(zError(Z_MEM_ERROR)))
      throw std::bad_alloc();
    if (const auto* const refusal = dynamic_cast<const std::system_error*>(&cause)) {
      if (refusal->code() == std::errc::resource_unavailable_try_again)
        core::throw_no_thread(refusal->code());
      throw Error(ErrorCode::io, fmt::format("cannot read {}: {}", file_.name(), cause.what()));
    }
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
  std::string path_;
  CFile copy_{nullptr, std::fclose};
  std::uint64_t buffers_read_ = 0;
  std::optional<osmium::thread::Pool> pool_;
  std::unique_ptr<osmium::io::Reader> reader_;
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
