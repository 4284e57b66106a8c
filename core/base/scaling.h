#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <optional>

// Doubles as whole numbers of 10^-7. OSM and most other degrees have seven decimals at most,
// and are stored in this form whenever it gives them back bit for bit.

namespace varve::core {

inline constexpr double scaled_units = 1e7;

/// Scaled numbers stay far within what a double holds exactly.
inline constexpr double max_scaled = 1e8;

/// Rounds to the nearest unit. The value must lie within a few times `max_scaled`.
inline std::int64_t scaled(double value) {
  return static_cast<std::int64_t>(value * scaled_units + std::copysign(0.5, value));
}

inline double unscaled(std::int64_t number) { return static_cast<double>(number) / scaled_units; }

inline bool scales_exactly(double value) {
  return std::abs(value) <= max_scaled && std::bit_cast<std::uint64_t>(unscaled(scaled(value))) ==
                                              std::bit_cast<std::uint64_t>(value);
}

}  // namespace varve::core
