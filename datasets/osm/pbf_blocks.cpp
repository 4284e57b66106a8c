#include "datasets/osm/pbf_blocks.h"

#include <fmt/core.h>
#include <zstd.h>

#include <array>
#include <cerrno>
#include <fstream>
#include <optional>
#include <osmium/io/detail/pbf_decoder.hpp>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>
#include <system_error>

#include "datasets/osm/tagging.h"
#include "datasets/text/errors.h"

namespace varve::datasets {
namespace {

using protozero::pbf_wire_type;

// The fields of the messages BlobHeader and Blob.
constexpr protozero::pbf_tag_type type_field = 1;
constexpr protozero::pbf_tag_type data_size_field = 3;
constexpr protozero::pbf_tag_type raw_field = 1;
constexpr protozero::pbf_tag_type zstd_field = 7;

/// Of the strings of a PrimitiveBlock, and of each string among them.
constexpr protozero::pbf_tag_type strings_field = 1;

struct BlobHeader {
  std::string type;
  std::uint64_t size = 0;  // Its own, with the length before it.
  std::uint64_t data_size = 0;
};

/// Nothing if no valid header starts at the stream's position.
std::optional<BlobHeader> read_blob_header(std::istream& file) {
  constexpr std::size_t max_header = 64 << 10;
  std::array<char, 4> length{};
  file.read(length.data(), length.size());
  std::size_t size = 0;
  for (const char byte : length) size = size << 8 | static_cast<unsigned char>(byte);
  if (size > max_header) return std::nullopt;
  std::string bytes(size, '\0');
  if (!file.read(bytes.data(), std::ssize(bytes))) return std::nullopt;
  try {
    protozero::pbf_reader sizes(bytes);
    protozero::pbf_reader types(bytes);
    if (!sizes.next(data_size_field, pbf_wire_type::varint)) return std::nullopt;
    const bool has_type = types.next(type_field, pbf_wire_type::length_delimited);
    return BlobHeader{has_type ? types.get_string() : "", length.size() + size, sizes.get_uint32()};
  } catch (const protozero::exception&) {
    return std::nullopt;
  }
}

/// The result lies in `blob` or in `scratch`.
protozero::data_view uncompressed(const std::string& blob, std::string& scratch) {
  protozero::pbf_reader fields(blob);
  if (!fields.next(zstd_field, pbf_wire_type::length_delimited))
    return osmium::io::detail::decode_blob(blob, scratch);
  const protozero::data_view packed = fields.get_view();
  scratch.resize(osmium::io::detail::max_uncompressed_blob_size);
  const std::size_t size =
      ZSTD_decompress(scratch.data(), scratch.size(), packed.data(), packed.size());
  if (ZSTD_isError(size) != 0) throw osmium::pbf_error(ZSTD_getErrorName(size));
  return {scratch.data(), size};
}

std::string with_long_text_marked(protozero::data_view block) {
  std::string marked;
  protozero::pbf_reader fields(block);
  for (const char* start = block.data(); fields.next(); start = fields.data().data()) {
    if (fields.tag() != strings_field || fields.wire_type() != pbf_wire_type::length_delimited) {
      fields.skip();
      marked.append(start, fields.data().data());
      continue;
    }
    std::string table;
    for (auto all = fields.get_message();
         all.next(strings_field, pbf_wire_type::length_delimited);) {
      const protozero::data_view view = all.get_view();
      const std::string_view text = or_long_text_mark({view.data(), view.size()});
      protozero::pbf_writer(table).add_bytes(strings_field, text.data(), text.size());
    }
    protozero::pbf_writer(marked).add_message(strings_field, table);
  }
  return marked;
}

std::string block_of(const std::string& type, const std::string& raw) {
  std::string blob;
  protozero::pbf_writer(blob).add_bytes(raw_field, raw);
  std::string header;
  protozero::pbf_writer(header).add_string(type_field, type);
  protozero::pbf_writer(header).add_int32(data_size_field, static_cast<std::int32_t>(blob.size()));
  std::string block;
  for (int shift = 24; shift >= 0; shift -= 8) block += static_cast<char>(header.size() >> shift);
  return block + header + blob;
}

}  // namespace

void check_pbf_blocks(const std::string& path, std::string_view name) {
  std::ifstream file(path, std::ios::binary | std::ios::ate);
  const auto size = static_cast<std::uint64_t>(std::max<std::streamoff>(file.tellg(), 0));
  for (std::uint64_t offset = 0; offset < size;) {
    const auto header = read_blob_header(file.seekg(static_cast<std::streamoff>(offset)));
    if (!header || header->size + header->data_size > size - offset) {
      throw_invalid_input(
          name, fmt::format("the file is cut short or damaged, in the block at byte {}", offset));
    }
    offset += header->size + header->data_size;
  }
}

CFile readable_pbf_copy(const std::string& path, bool marks_long_text) {
  const auto require = [](bool has_worked) {
    if (!has_worked)
      throw std::system_error(errno, std::generic_category(), "copying it to the folder TMPDIR");
  };
  std::ifstream file(path, std::ios::binary);
  CFile copy = open_nameless();
  require(copy != nullptr);
  std::string blob;
  std::string scratch;
  while (const std::optional<BlobHeader> header = read_blob_header(file)) {
    blob.resize(header->data_size);
    require(!file.read(blob.data(), std::ssize(blob)).fail());
    const protozero::data_view raw = uncompressed(blob, scratch);
    const bool marks = marks_long_text && header->type == "OSMData";
    const std::string block =
        block_of(header->type, marks ? with_long_text_marked(raw) : raw.to_string());
    require(std::fwrite(block.data(), 1, block.size(), copy.get()) == block.size());
  }
  require(std::fflush(copy.get()) == 0);
  return copy;
}

}  // namespace varve::datasets
