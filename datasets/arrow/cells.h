#pragma once

#include <string>

#include "datasets/arrow/slots.h"

namespace varve::datasets::arrow {

/// Appends a value as JSON: see docs/arrow.md. Throws `invalid_input`, without a place, for text
/// that is not UTF-8, for JSON that is not valid, and for a date beyond the year 32767.
void append_cell(std::string& json, const Slot& value);

}  // namespace varve::datasets::arrow
