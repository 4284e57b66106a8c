#include "rtree/component/leaf_builder.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstring>
#include <limits>
#include <span>

#include "core/base/scaling.h"
#include "varve/error.h"

namespace varve::rtree {
namespace {

std::uint8_t bytes_to_hold(std::uint64_t number) {
  return static_cast<std::uint8_t>((71 - std::countl_zero(number | 1)) / 8);
}

std::uint64_t start_leaf(core::ByteSink& sink, std::size_t alignment) {
  const std::uint64_t offset = sink.align(alignment);
  if (offset > max_leaf_offset)
    throw Error(ErrorCode::limit_exceeded, "a component of a spatial index cannot pass 128 GiB");
  return offset;
}

}  // namespace

void LeafBuilder::add(const Entry& entry) {
  assert(size_ < leaf_capacity && (kind_ == LeafKind::boxes || is_point(entry.box)));
  coordinates_[0][size_] = entry.box.west;
  coordinates_[1][size_] = entry.box.south;
  coordinates_[2][size_] = entry.box.east;
  coordinates_[3][size_] = entry.box.north;
  heads_[size_] = entry.id.head;
  if (!entry.id.tail.empty()) tails_.append(entry.id.tail);
  tail_ends_[size_++] = static_cast<std::uint32_t>(tails_.size());
  bounds_ = unite(bounds_, entry.box);
}

std::uint32_t LeafBuilder::write_to(core::ByteSink& sink) {
  assert(size_ > 0);
  for (std::size_t slot = size_; slot < leaf_capacity; ++slot) {
    for (Column<double>& column : coordinates_)
      column[slot] = std::numeric_limits<double>::quiet_NaN();
    heads_[slot] = 0;
    tail_ends_[slot] = static_cast<std::uint32_t>(tails_.size());
  }
  const std::uint32_t address = form_ == LeafForm::plain ? write_plain(sink) : write_compact(sink);
  if (!tails_.empty()) {
    sink.append(core::bytes_of_value(tail_ends_));
    sink.append(tails_);
  }
  size_ = 0;
  bounds_ = no_box;
  tails_.clear();
  return address;
}

std::string_view LeafBuilder::doubles() const {
  return core::bytes_of_value(coordinates_)
      .substr(0, coordinate_columns(kind_) * sizeof(Column<double>));
}

std::uint32_t LeafBuilder::write_plain(core::ByteSink& sink) const {
  const std::uint64_t offset = start_leaf(sink, node_alignment);
  sink.append(doubles());
  sink.append(core::bytes_of_value(heads_));
  return PlainLeafAddress::of(offset, !tails_.empty()).bits;
}

std::uint32_t LeafBuilder::write_compact(core::ByteSink& sink) const {
  const auto [least, greatest] = std::ranges::minmax(std::span(heads_).first(size_));
  CompactLeafHeader header{.least_head = least,
                           .size = static_cast<std::uint8_t>(size_),
                           .head_bytes = bytes_to_hold(greatest - least),
                           .has_tails = static_cast<std::uint8_t>(tails_.empty() ? 0 : 1)};

  // Each head is written as a whole word, whose spare bytes are zero and are overwritten.
  std::array<char, sizeof header + sizeof heads_ + 4 * sizeof(Column<std::uint32_t>)> bytes{};
  for (std::size_t slot = 0; slot < size_; ++slot) {
    const std::uint64_t step = heads_[slot] - least;
    std::memcpy(&bytes[sizeof header + slot * header.head_bytes], &step, sizeof step);
  }
  const std::size_t before_steps = sizeof header + leaf_capacity * header.head_bytes;
  const std::size_t steps = put_steps(header, &bytes[before_steps]);
  std::memcpy(bytes.data(), &header, sizeof header);

  const std::uint64_t offset = start_leaf(sink, sizeof header);
  sink.append({bytes.data(), before_steps + steps});
  if (steps == 0) sink.append(doubles());
  return CompactLeafAddress::of(offset).bits;
}

std::size_t LeafBuilder::put_steps(CompactLeafHeader& header, char* out) const {
  const std::span columns(coordinates_.data(), coordinate_columns(kind_));
  for (const Column<double>& column : columns) {
    if (!std::ranges::all_of(std::span(column).first(size_), core::scales_exactly)) return 0;
  }
  const std::array origin = {core::scaled(bounds_.west), core::scaled(bounds_.south)};
  const std::int64_t span =
      std::max(core::scaled(bounds_.east) - origin[0], core::scaled(bounds_.north) - origin[1]);
  if (span > CompactLeafHeader::max_step) return 0;

  header.origin = origin;
  header.step_bytes = std::max<std::uint8_t>(bytes_to_hold(static_cast<std::uint64_t>(span)), 2);
  const std::size_t high_bytes = header.step_bytes - sizeof(std::uint16_t);
  for (std::size_t i = 0; i < columns.size(); ++i) {
    char* const lows = out + i * leaf_capacity * header.step_bytes;
    char* const highs = lows + sizeof(Column<std::uint16_t>);
    for (std::size_t slot = 0; slot < size_; ++slot) {
      const std::int64_t step = core::scaled(columns[i][slot]) - origin[i % 2];
      const auto low = static_cast<std::uint16_t>(step);
      std::memcpy(lows + slot * sizeof low, &low, sizeof low);
      for (std::size_t byte = 0; byte < high_bytes; ++byte)
        highs[slot * high_bytes + byte] = static_cast<char>(step >> (16 + 8 * byte));
    }
  }
  return columns.size() * leaf_capacity * header.step_bytes;
}

}  // namespace varve::rtree
