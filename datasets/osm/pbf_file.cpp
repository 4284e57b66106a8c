#include <fmt/core.h>

#include <array>
#include <fstream>
#include <new>
#include <optional>
#include <osmium/io/pbf_input.hpp>
#include <protozero/pbf_reader.hpp>

#include "core/base/process.h"
#include "datasets/osm/osm_file.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

/// Returns the size of the PBF block at the stream's position, header included, or nothing if no
/// valid block starts there.
std::optional<std::uint64_t> size_of_block(std::istream& file) {
  constexpr std::size_t max_header = 64 << 10;
  constexpr protozero::pbf_tag_type data_size_field = 3;
  std::array<char, 4> length{};
  file.read(length.data(), length.size());
  std::size_t header_size = 0;
  for (const char byte : length) header_size = header_size << 8 | static_cast<unsigned char>(byte);
  if (header_size > max_header) return std::nullopt;
  std::string header(header_size, '\0');
  if (!file.read(header.data(), static_cast<std::streamsize>(header_size))) return std::nullopt;
  try {
    protozero::pbf_reader fields(header);
    if (!fields.next(data_size_field, protozero::pbf_wire_type::varint)) return std::nullopt;
    return length.size() + header_size + fields.get_uint32();
  } catch (const protozero::exception&) {
    return std::nullopt;
  }
}

/// Throws if the file is truncated. libosmium silently treats a truncated or zero block length as
/// the end of the file.
void check_blocks(const std::string& path, std::string_view name) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const auto size = static_cast<std::uint64_t>(std::max<std::streamoff>(file.tellg(), 0));
  for (std::uint64_t offset = 0; offset < size;) {
    const std::optional<std::uint64_t> block =
        size_of_block(file.seekg(static_cast<std::streamoff>(offset)));
    if (!block || *block > size - offset) {
      throw_invalid_input(
          name, fmt::format("the file is cut short or damaged, in the block at byte {}", offset));
    }
    offset += *block;
  }
}

/// libosmium decodes blocks on a thread pool. Each file has its own pool, since a forked child
/// would wait forever for the threads of libosmium's process-wide pool.
class PbfFile final : public OsmFile {
 public:
  PbfFile(InputFile file, bool with_versions) : file_(std::move(file)) {
    // The path is absolute. libosmium would take a relative one such as "http:x" for a URL.
    const bool is_plain = file_.is_plain();
    const std::string path = file_.plain_path();
    check_blocks(path, file_.name());
    stored_size_ = is_plain ? std::filesystem::file_size(path) : file_.bytes_read();
    try {
      reader_ = std::make_unique<osmium::io::Reader>(
          osmium::io::File(path, "pbf"), pool_.emplace(), osmium::osm_entity_bits::nwr,
          with_versions ? osmium::io::read_meta::yes : osmium::io::read_meta::no);
      if (!reader_->header().has_multiple_object_versions()) return;
    } catch (const std::exception& cause) {
      fail(cause);
    }
    throw_invalid_input(file_.name(), history_refusal);
  }

  osmium::memory::Buffer read() override {
    try {
      osmium::memory::Buffer buffer = reader_->read();
      share_read_ =
          static_cast<double>(reader_->offset()) / static_cast<double>(reader_->file_size());
      if (buffer) note_last_object(buffer);
      return buffer;
    } catch (const std::exception& cause) {
      fail(cause);
    }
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
    throw_invalid_input(file_.name(),
                        fmt::format("the file is damaged {}: {}", place_, cause.what()));
  }

  InputFile file_;
  std::optional<osmium::thread::Pool> pool_;
  std::unique_ptr<osmium::io::Reader> reader_;
  std::string place_ = "before its first object";
  std::uint64_t stored_size_ = 0;
  double share_read_ = 0;
};

}  // namespace

std::unique_ptr<OsmFile> open_pbf_file(InputFile file, bool with_versions) {
  return std::make_unique<PbfFile>(std::move(file), with_versions);
}

}  // namespace varve::datasets
