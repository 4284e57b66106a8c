#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <optional>
#include <osmium/io/pbf_input.hpp>
#include <protozero/pbf_reader.hpp>
#include <system_error>

#include "datasets/osm/osm_file.h"
#include "datasets/rejection.h"
#include "varve/error.h"

namespace varve::datasets {
namespace {

/// libosmium opens files by name, so what is piped or compressed goes to a temporary file first.
CFile spool(InputFile& input) {
  CFile file(std::tmpfile(), std::fclose);
  bool written = file != nullptr;
  for (std::string block = input.read(); written && !block.empty(); block = input.read()) {
    written = std::fwrite(block.data(), 1, block.size(), file.get()) == block.size();
  }
  if (written && std::fflush(file.get()) == 0) return file;
  throw Error(ErrorCode::io, fmt::format("cannot copy {} to a temporary file: {}", input.name(),
                                         std::generic_category().message(errno)));
}

/// The size of the block that starts here, with its header; nothing if none does.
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

/// libosmium takes a length that is cut or zero for the end of the file, and says nothing.
void check_blocks(const std::string& path, std::string_view name) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const auto size = static_cast<std::uint64_t>(std::max<std::streamoff>(file.tellg(), 0));
  for (std::uint64_t offset = 0; offset < size;) {
    const std::optional<std::uint64_t> block =
        size_of_block(file.seekg(static_cast<std::streamoff>(offset)));
    if (!block || *block > size - offset) {
      reject(name,
             fmt::format("the file is cut short or damaged, in the block at byte {}", offset));
    }
    offset += *block;
  }
}

/// libosmium decodes the blocks on threads of its own.
class PbfFile final : public OsmFile {
 public:
  explicit PbfFile(InputFile file) : name_(file.name()) {
    // Both paths are absolute. libosmium would take a relative one such as "http:x" for a URL.
    std::string path = file.plain_path();
    if (path.empty()) {
      spool_ = spool(file);
      path = fmt::format("/proc/self/fd/{}", fileno(spool_.get()));
    }
    check_blocks(path, name_);
    stored_size_ = spool_ ? file.bytes_read() : std::filesystem::file_size(path);
    try {
      reader_ = std::make_unique<osmium::io::Reader>(
          osmium::io::File(path, "pbf"), osmium::osm_entity_bits::nwr, osmium::io::read_meta::no);
      if (!reader_->header().has_multiple_object_versions()) return;
    } catch (const std::exception& cause) {
      fail(cause);
    }
    reject(name_, history_refusal);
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

 private:
  void note_last_object(const osmium::memory::Buffer& buffer) {
    const osmium::OSMObject* last = nullptr;
    for (const osmium::OSMObject& object : buffer.select<osmium::OSMObject>()) last = &object;
    if (last != nullptr)
      place_ = fmt::format("after {} {}", osmium::item_type_to_name(last->type()), last->id());
  }

  [[noreturn]] void fail(const std::exception& cause) const {
    reject(name_, fmt::format("the file is damaged {}: {}", place_, cause.what()));
  }

  std::string name_;
  CFile spool_{nullptr, std::fclose};
  std::unique_ptr<osmium::io::Reader> reader_;
  std::string place_ = "before its first object";
  std::uint64_t stored_size_ = 0;
  double share_read_ = 0;
};

}  // namespace

std::unique_ptr<OsmFile> open_pbf_file(InputFile file) {
  return std::make_unique<PbfFile>(std::move(file));
}

}  // namespace varve::datasets
