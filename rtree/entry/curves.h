#pragma once

#include <cstdint>

namespace varve::rtree {

/// How far along the Hilbert curve a cell of a 2^32 by 2^32 grid lies. The curve starts at (0, 0)
/// and ends at (2^32 - 1, 0).
std::uint64_t hilbert(std::uint32_t x, std::uint32_t y);

/// The Z-order (Morton) rank: the bits of x and y interleaved, with x in the even bits.
std::uint64_t z_order(std::uint32_t x, std::uint32_t y);

}  // namespace varve::rtree
