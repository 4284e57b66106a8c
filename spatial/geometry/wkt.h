#pragma once

#include <string>
#include <string_view>

#include "varve/geometry.h"

// Well-known text that keeps every digit and every Z, and refuses NaN and text after the end.

namespace varve::spatial {

/// Checks only the syntax. The caller checks the result with `check_outline`.
Outline read_wkt(std::string_view text, const WarningHandler& on_warning);

std::string write_wkt(const Outline& outline);

}  // namespace varve::spatial
