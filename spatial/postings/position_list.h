#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/base/coding.h"

// Ascending positions, stored as their number and then as runs of consecutive positions. Mappers
// give neighbouring ids to things of one kind, so most lists take under a byte for each position.

namespace varve::spatial {

inline void put_position_list(std::string& out, std::span<const std::uint16_t> positions) {
  core::put_varint(out, positions.size());
  std::size_t next = 0;
  while (!positions.empty()) {
    std::size_t length = 1;
    while (length < positions.size() && positions[length] == positions.front() + length) ++length;
    core::put_varint(out, (positions.front() - next) << 1 | (length > 1 ? 1 : 0));
    if (length > 1) core::put_varint(out, length - 2);
    next = positions.front() + length;
    positions = positions.subspan(length);
  }
}

/// Calls `visit(begin, end)` for each run in a list. Throws `corrupt` if a position is not below
/// `limit`.
template <class Visit>
void for_each_position_run(core::Decoder in, std::uint32_t limit, const Visit& visit) {
  std::uint64_t end = 0;
  for (std::uint64_t left = in.varint(); left > 0;) {
    const std::uint64_t word = in.varint();
    const std::uint64_t length =
        (word & 1) != 0 ? static_cast<std::uint32_t>(in.varint()) + 2ULL : 1;
    end += (word >> 1) + length;
    if (end > limit || length > left)
      core::throw_damaged("a list of postings", "it names a record that its group lacks");
    visit(static_cast<std::uint32_t>(end - length), static_cast<std::uint32_t>(end));
    left -= length;
  }
}

}  // namespace varve::spatial
