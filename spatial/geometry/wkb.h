#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "varve/geometry.h"

// Well-known binary. Both byte orders are read, as ISO 13249 has it and as PostGIS extends it.

namespace varve::spatial {

struct WkbGeometry {
  Outline outline;
  std::uint32_t srid = 0;  ///< Zero unless extended WKB names one.
};

/// Checks only the syntax. The caller checks the result with `check_outline`.
WkbGeometry read_wkb(std::string_view bytes, const WarningHandler& on_warning);

/// ISO, little-endian. If any point has a Z, the others get NaN, which `read_wkb` drops again.
std::string write_wkb(const Outline& outline);

}  // namespace varve::spatial
