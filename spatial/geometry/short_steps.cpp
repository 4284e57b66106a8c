#include "spatial/geometry/short_steps.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

#include <algorithm>
#include <bit>

#include "core/base/scaling.h"

namespace varve::spatial {

#ifdef __x86_64__
namespace {

constexpr unsigned window_size = 8;
constexpr unsigned block_size = 64;
constexpr unsigned max_number_size = 4;

/// What to do for each pattern of the high bits of a window's bytes.
struct StepTable {
  /// Moves each varint into four bytes of its own. An index with its high bit set gives a zero.
  std::array<std::uint64_t, 256> shuffles{};
  std::array<std::uint8_t, 256> sizes{};  ///< Of the step, or 0 if it is long.
};

constexpr StepTable step_table = [] {
  StepTable table;
  for (unsigned marks = 0; marks < table.sizes.size(); ++marks) {
    const auto x_size = static_cast<unsigned>(std::countr_one(marks)) + 1;
    const auto y_size = static_cast<unsigned>(std::countr_one(marks >> x_size)) + 1;
    if (std::max(x_size, y_size) > max_number_size) continue;
    table.sizes[marks] = static_cast<std::uint8_t>(x_size + y_size);
    for (unsigned i = 0; i < max_number_size; ++i) {
      table.shuffles[marks] |= std::uint64_t{i < x_size ? i : 0x80} << 8 * i;
      table.shuffles[marks] |= std::uint64_t{i < y_size ? x_size + i : 0x80} << (32 + 8 * i);
    }
  }
  return table;
}();

// NOLINTBEGIN(portability-simd-intrinsics): other processors use the general decoder.

// The next two functions read nothing past the geometry: they load earlier bytes, and shift them
// out.

/// The high bits of a block of bytes, and zeros past the end. Taking them a block at a time keeps
/// the load of each step from waiting for the size of the step before it.
std::uint64_t marks_from(std::string_view geometry, std::size_t offset) {
  std::uint64_t marks = 0;
  for (std::size_t at = 0; at < block_size; at += sizeof(__m128i)) {
    const std::size_t wanted = std::min(offset + at, geometry.size());
    const std::size_t start = std::min(wanted, geometry.size() - sizeof(__m128i));
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(&geometry[start]));
    marks |= static_cast<std::uint64_t>(_mm_movemask_epi8(bytes)) >> (wanted - start) << at;
  }
  return marks;
}

__m128i window_at(std::string_view geometry, std::size_t offset) {
  const std::size_t start = std::min(offset, geometry.size() - window_size);
  return _mm_srl_epi64(_mm_loadu_si64(&geometry[start]),
                       _mm_cvtsi32_si128(static_cast<int>(8 * (offset - start))));
}

/// Takes a signed varint in each of two 32-bit lanes.
[[gnu::target("ssse3")]] __m128d values_of(__m128i varints) {
  const __m128i digits = _mm_and_si128(varints, _mm_set1_epi8(0x7f));
  const __m128i pairs = _mm_maddubs_epi16(_mm_set1_epi16(INT16_MIN + 1), digits);  // By 1 and 128.
  const __m128i zigzag = _mm_madd_epi16(pairs, _mm_set1_epi32(1 << 30 | 1));       // By 1 and 128².
  const __m128i signs = _mm_srai_epi32(_mm_slli_epi32(zigzag, 31), 31);
  return _mm_cvtepi32_pd(_mm_xor_si128(_mm_srli_epi32(zigzag, 1), signs));
}

[[gnu::target("ssse3")]] std::uint32_t write_with_ssse3(std::string_view geometry,
                                                        StepCursor& cursor, std::uint32_t most,
                                                        char* out) {
  // Doubles hold the sums exactly: see `max_scaled`.
  __m128d point = _mm_setr_pd(static_cast<double>(static_cast<std::int64_t>(cursor.last[0])),
                              static_cast<double>(static_cast<std::int64_t>(cursor.last[1])));
  std::size_t offset = cursor.offset;
  std::uint32_t count = 0;
  std::uint64_t marks = 0;
  for (std::size_t marked = offset; count < most; ++count) {
    if (offset + window_size > marked) {
      marks = marks_from(geometry, offset);
      marked = offset + block_size;
    }
    const std::size_t size = step_table.sizes[marks & 0xff];
    if (size == 0 || offset + size > geometry.size()) break;
    const __m128i shuffle = _mm_loadu_si64(&step_table.shuffles[marks & 0xff]);
    point = _mm_add_pd(point, values_of(_mm_shuffle_epi8(window_at(geometry, offset), shuffle)));
    _mm_storeu_pd(reinterpret_cast<double*>(out + count * sizeof point),
                  _mm_div_pd(point, _mm_set1_pd(core::scaled_units)));
    offset += size;
    marks >>= size;
  }
  cursor = {offset,
            {static_cast<std::uint64_t>(_mm_cvttsd_si64(point)),
             static_cast<std::uint64_t>(_mm_cvttsd_si64(_mm_unpackhi_pd(point, point)))}};
  return count;
}

// NOLINTEND(portability-simd-intrinsics)

}  // namespace

std::uint32_t write_short_steps(std::string_view geometry, StepCursor& cursor, std::uint32_t most,
                                char* out) {
  if (geometry.size() < sizeof(__m128i) || !__builtin_cpu_supports("ssse3")) return 0;
  return write_with_ssse3(geometry, cursor, most, out);
}

#else

std::uint32_t write_short_steps(std::string_view /*geometry*/, StepCursor& /*cursor*/,
                                std::uint32_t /*most*/, char* /*out*/) {
  return 0;
}

#endif

}  // namespace varve::spatial
