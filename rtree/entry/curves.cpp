#include "rtree/entry/curves.h"

#include <array>

namespace varve::rtree {
namespace {

constexpr unsigned step_bits = 4;
constexpr unsigned step_mask = (1U << step_bits) - 1;

// The four orientations of the curve within a square.
constexpr unsigned swapped = 1;
constexpr unsigned inverted = 2;

/// Takes (orientation, 4 bits of x, 4 bits of y) to (next orientation, 8 bits of distance).
constexpr auto hilbert_steps = [] {
  std::array<std::uint16_t, 4U << 2 * step_bits> table{};
  for (unsigned input = 0; input < table.size(); ++input) {
    unsigned orientation = input >> 2 * step_bits;
    unsigned distance = 0;
    for (unsigned bit = step_bits; bit-- > 0;) {
      const unsigned flip = (orientation & inverted) != 0 ? 1 : 0;
      const unsigned x = (input >> (step_bits + bit) & 1) ^ flip;
      const unsigned y = (input >> bit & 1) ^ flip;
      const unsigned right = (orientation & swapped) != 0 ? y : x;
      const unsigned top = (orientation & swapped) != 0 ? x : y;
      distance = distance << 2 | ((3 * right) ^ top);
      if (top == 0) orientation ^= right != 0 ? swapped | inverted : swapped;
    }
    table[input] = static_cast<std::uint16_t>(orientation << 2 * step_bits | distance);
  }
  return table;
}();

/// Spreads the bits of a byte over the even bits of a 16-bit word.
constexpr auto spread_bytes = [] {
  std::array<std::uint16_t, 256> table{};
  for (unsigned byte = 1; byte < table.size(); ++byte)
    table[byte] = static_cast<std::uint16_t>(4U * table[byte / 2] + byte % 2);
  return table;
}();

}  // namespace

std::uint64_t z_order(std::uint32_t x, std::uint32_t y) {
  std::uint64_t distance = 0;
  for (unsigned shift = 0; shift < 32; shift += 8) {
    distance |=
        (spread_bytes[x >> shift & 0xff] + std::uint64_t{2} * spread_bytes[y >> shift & 0xff])
        << 2 * shift;
  }
  return distance;
}

std::uint64_t hilbert(std::uint32_t x, std::uint32_t y) {
  constexpr unsigned distance_mask = (1U << 2 * step_bits) - 1;
  std::uint64_t distance = 0;
  unsigned step = 0;
  for (unsigned shift = 32; shift > 0;) {
    shift -= step_bits;
    step = hilbert_steps[(step & ~distance_mask) | (x >> shift & step_mask) << step_bits |
                         (y >> shift & step_mask)];
    distance = distance << 2 * step_bits | (step & distance_mask);
  }
  return distance;
}

}  // namespace varve::rtree
