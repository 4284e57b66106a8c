#pragma once

#include <cstdint>
#include <span>

#include "core/base/hash.h"
#include "core/tree/tree_shape.h"

namespace varve::core {

/// A share that is estimated from this many samples is off by about 0.03.
inline constexpr std::uint64_t samples_per_tree = 256;

/// From this many, by about 0.09.
inline constexpr std::uint64_t samples_per_glance = 32;

inline std::uint64_t bytes_of(std::span<const Run> runs) {
  std::uint64_t bytes = 0;
  for (const Run& run : runs) {
    for (const auto& component : run.components) bytes += component->bytes();
  }
  return bytes;
}

/// Calls `visit(run, component, place)` for `samples` places, from 0 to 1 within their components,
/// that are spread evenly over the bytes of the runs. They come in order.
template <class Visit>
void for_each_sample(std::span<const Run> runs, std::uint64_t samples, const Visit& visit) {
  const double stretch = static_cast<double>(bytes_of(runs)) / static_cast<double>(samples);
  std::uint64_t sample = 0;
  double start = 0;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    for (const auto& component : runs[run].components) {
      const auto bytes = static_cast<double>(component->bytes());
      for (; sample < samples; ++sample) {
        // Even steps could fall in with a pattern of the data.
        const double jitter = static_cast<double>(hash(bytes_of_value(sample), 0) >> 11) * 0x1p-53;
        const double at = (static_cast<double>(sample) + jitter) * stretch - start;
        if (at >= bytes) break;
        visit(run, component, at / bytes);
      }
      start += bytes;
    }
  }
}

}  // namespace varve::core
