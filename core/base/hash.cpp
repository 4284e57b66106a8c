#include "core/base/hash.h"

#include "core/base/hash_avx2.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

namespace varve::core {

std::uint64_t hash(std::string_view bytes, std::uint64_t seed) {
#ifdef __x86_64__
  if (bytes.size() > XXH3_MIDSIZE_MAX && __builtin_cpu_supports("avx2"))
    return hash_with_avx2(bytes.data(), bytes.size(), seed);
#endif
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

}  // namespace varve::core
