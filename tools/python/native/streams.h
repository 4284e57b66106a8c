#pragma once

#include <pybind11/pybind11.h>

#include "tools/python/native/conversions.h"

// Arrow streams, as the capsules of Arrow's PyCapsule interface. _native.pyi describes the values.

namespace varve::python {

py::capsule stream_of_query(const Snapshot& store, const py::dict& query, const py::dict& options);

py::capsule stream_of_pairs(const Snapshot& store, const py::dict& pairs, const py::dict& query,
                            const py::dict& options);

py::capsule stream_of_rows(const py::list& rows, bool is_planar, const py::dict& query,
                           const py::dict& options);

py::object ingest_stream(Database& database, py::handle capsule, const py::dict& keywords);

}  // namespace varve::python
