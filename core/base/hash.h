#pragma once

#include <cstdint>
#include <string_view>

namespace varve::core {

/// XXH3, 64 bits. Checksums and filters are made from it, so it is part of the file format.
std::uint64_t hash(std::string_view bytes, std::uint64_t seed);

/// The finalizer of SplitMix64: a one-to-one scrambling, also part of the file format.
constexpr std::uint64_t mix(std::uint64_t word) {
  word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9;
  word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
  return word ^ (word >> 31);
}

/// A checksum seeded with the file number and the offset, so that intact bytes in the wrong place
/// fail the check too.
inline std::uint32_t checksum(std::string_view bytes, std::uint64_t file, std::uint64_t offset) {
  return static_cast<std::uint32_t>(hash(bytes, mix(file) + offset));
}

}  // namespace varve::core
