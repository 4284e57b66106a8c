#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

// A faster way to decode most points of an encoded geometry. A scaled point is stored as a step
// from the point before it: two signed varints. A step is short if each of them has at most four
// bytes. The high bits of the next eight bytes then choose a byte shuffle that separates both
// numbers, as in Plaisance, Kurz and Lemire, "Vectorized VByte Decoding".

namespace varve::spatial {

/// How far the points of a scaled geometry have been read.
struct StepCursor {
  std::size_t offset = 0;             ///< Of the next step, in the geometry.
  std::array<std::uint64_t, 2> last;  ///< The last point, scaled, in two's complement.
};

/// Decodes up to `most` points of a scaled geometry without Z, and writes their x and y to `out` as
/// doubles. Returns how many. It stops before a step that is long or cut off, and decodes none of
/// a very short geometry or on a processor without SSSE3, so the caller needs the general decoder
/// too.
std::uint32_t write_short_steps(std::string_view geometry, StepCursor& cursor, std::uint32_t most,
                                char* out);

}  // namespace varve::spatial
