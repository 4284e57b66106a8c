#include "rtree/entry/entry.h"

#include <array>

namespace varve::rtree {
namespace {

constexpr std::uint64_t negative_flag = 1;
constexpr std::uint64_t point_flag = 2;
constexpr int flag_bits = 2;

}  // namespace

void put_entry(std::string& section, const Entry& entry) {
  const bool point = is_point(entry.box);
  core::put_varint(section, entry.id.tail.size() << flag_bits | (point ? point_flag : 0) |
                                (entry.negative ? negative_flag : 0));
  core::put_fixed(section, entry.id.head);
  if (!entry.id.tail.empty()) section.append(entry.id.tail);
  if (point) {
    core::put_fixed(section, std::array{entry.box.west, entry.box.south});
  } else {
    core::put_fixed(section, entry.box);
  }
}

Entry read_entry(core::Decoder& section) {
  const std::uint64_t tag = section.varint();
  const core::Key id{section.fixed<std::uint64_t>(), section.take(tag >> flag_bits)};
  const bool negative = (tag & negative_flag) != 0;
  if ((tag & point_flag) == 0) return {section.fixed<Box>(), id, negative};
  const auto [x, y] = section.fixed<std::array<double, 2>>();
  return {{x, y, x, y}, id, negative};
}

}  // namespace varve::rtree
