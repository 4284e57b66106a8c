#include "datasets/osm/pbf_blocks.h"

#include <fmt/core.h>
#include <zstd.h>

#include <algorithm>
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
constexpr protozero::pbf_tag_type raw_size_field = 2;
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

/// A blob that is not compressed need not say its size.
std::size_t raw_size_of(const std::string& blob) {
  protozero::pbf_reader fields(blob);
  return fields.next(raw_size_field, pbf_wire_type::varint) ? fields.get_uint32() : blob.size();
}

/// The result lies in `blob` or in `scratch`.
protozero::data_view uncompressed(const std::string& blob, std::string& scratch) {
  protozero::pbf_reader fields(blob);
  if (!fields.next(zstd_field, pbf_wire_type::length_delimited))
    return osmium::io::detail::decode_blob(blob, scratch);
  const protozero::data_view packed = fields.get_view();
  constexpr std::size_t most = osmium::io::detail::max_uncompressed_blob_size;
  const std::size_t declared = raw_size_of(blob);
  scratch.resize(declared == blob.size() ? most : std::min(declared, most));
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

void require_type(const PbfBlock& block, std::string_view type) {
  if (block.type != type)
    throw osmium::pbf_error(fmt::format("a block is not of the type {}", type));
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

std::optional<PbfBlock> read_pbf_block(std::istream& file) {
  if (file.peek() == std::istream::traits_type::eof() && !file.bad()) return std::nullopt;
  const std::optional<BlobHeader> header = read_blob_header(file);
  if (header && header->data_size > osmium::io::detail::max_uncompressed_blob_size)
    throw osmium::pbf_error(fmt::format("invalid blob size: {}", header->data_size));
  std::string blob(header ? header->data_size : 0, '\0');
  if (!header || !file.read(blob.data(), std::ssize(blob)))
    throw std::system_error(file.bad() ? errno : EIO, std::generic_category());
  return PbfBlock{header->type, std::move(blob)};
}

std::size_t PbfBlock::raw_size() const { return raw_size_of(blob); }

osmium::io::Header PbfBlock::decode_header() const {
  require_type(*this, "OSMHeader");
  std::string scratch;
  return osmium::io::detail::decode_header_block(uncompressed(blob, scratch));
}

osmium::memory::Buffer PbfBlock::decode_objects(bool with_versions, bool marks_long_text) const {
  require_type(*this, "OSMData");
  std::string scratch;
  protozero::data_view raw = uncompressed(blob, scratch);
  if (marks_long_text) {
    scratch = with_long_text_marked(raw);
    raw = {scratch.data(), scratch.size()};
  }
  return osmium::io::detail::PBFPrimitiveBlockDecoder(
      raw, osmium::osm_entity_bits::nwr,
      with_versions ? osmium::io::read_meta::yes : osmium::io::read_meta::no)();
}

}  // namespace varve::datasets
