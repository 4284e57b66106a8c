#pragma once

#include <string>
#include <string_view>

#include "varve/geometry.h"

// Well-known text. GEOS 3.11 cannot serve: its writer loses digits, and its reader silently takes
// `POINT(nan nan)` as empty, turns M into Z, drops or invents a Z, and ignores what follows the
// end.

namespace varve::spatial {

/// Checks the syntax alone.
Outline read_wkt(std::string_view text, const WarningHandler& on_warning);

std::string write_wkt(const Outline& outline);

}  // namespace varve::spatial
