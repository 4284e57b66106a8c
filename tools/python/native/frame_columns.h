#pragma once

#include "tools/python/native/conversions.h"

namespace varve::python {

/// Reads one of varve's own streams into Python's own values, so that a frame needs no pyarrow.
py::list columns_of_stream(py::handle capsule, bool packs_text);

}  // namespace varve::python
