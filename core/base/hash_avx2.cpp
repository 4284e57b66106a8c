// xxHash picks its instructions when it is compiled, so this file compiles it a second time.
#ifdef __x86_64__

#include "core/base/hash_avx2.h"

#include <immintrin.h>

#include <cstdlib>
#include <cstring>

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2"))), apply_to = function)
#else
#pragma GCC target("avx2")
#endif

#define XXH_INLINE_ALL
#define XXH_VECTOR XXH_AVX2
// A merge checksums page after page, and the hardware prefetcher stops at each page boundary.
#define XXH_PREFETCH_DIST 4096
#include <xxhash.h>

std::uint64_t varve::core::hash_with_avx2(const char* bytes, std::size_t size, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes, size, seed);
}

#ifdef __clang__
#pragma clang attribute pop
#endif

#endif
