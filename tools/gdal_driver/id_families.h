#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "varve/id.h"

namespace varve::gdal_driver {

inline constexpr std::string_view fresh_prefix = "auto:";

/// Of the ids that are a prefix and a number, in the order in which they sort. Text follows them.
inline constexpr std::array<std::string_view, 5> id_prefixes = {"", "n", "w", "r", fresh_prefix};

inline Id id_with(std::string_view prefix, std::int64_t number) {
  return std::string(prefix) + std::to_string(number);
}

/// Nothing unless `id` is of the family that has this prefix.
inline std::optional<std::int64_t> number_after(std::string_view prefix, std::string_view id) {
  return id.starts_with(prefix) ? Id(id.substr(prefix.size())).as_integer() : std::nullopt;
}

}  // namespace varve::gdal_driver
