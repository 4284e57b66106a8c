#pragma once

#include "tools/python/native/conversions.h"

namespace varve::python {

/// Runs a join without the GIL, and returns its columns as _native.pyi describes them.
py::dict join(const Snapshot& store, py::handle input, const py::dict& keywords, bool counts);

}  // namespace varve::python
