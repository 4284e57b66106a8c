#pragma once

#include <cstddef>
#include <cstdint>

namespace varve::core {

/// The same as `hash`. Only on x86-64, and only for a processor that has AVX2.
std::uint64_t hash_with_avx2(const char* bytes, std::size_t size, std::uint64_t seed);

}  // namespace varve::core
