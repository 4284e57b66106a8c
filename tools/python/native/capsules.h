#pragma once

#include <pybind11/pybind11.h>

#include <memory>

#include "varve/arrow.h"

// Who owns Arrow's structs, and the capsules of its PyCapsule interface.

namespace varve::python {

inline constexpr const char* capsule_name = "arrow_array_stream";

/// One of Arrow's structs on the heap, which is released with it unless it has been moved.
struct ReleaseStruct {
  template <class Struct>
  void operator()(Struct* owned) const {
    if (owned->release != nullptr) owned->release(owned);
    std::default_delete<Struct>()(owned);
  }
};

template <class Struct>
using Releasing = std::unique_ptr<Struct, ReleaseStruct>;

template <class Struct>
Releasing<Struct> releasing(const Struct& value = {}) {
  return Releasing<Struct>(std::make_unique<Struct>(value).release());
}

/// Takes the stream out of a capsule.
inline Releasing<ArrowArrayStream> stream_in(pybind11::handle capsule) {
  auto* const held =
      static_cast<ArrowArrayStream*>(PyCapsule_GetPointer(capsule.ptr(), capsule_name));
  if (held == nullptr) throw pybind11::error_already_set();
  Releasing<ArrowArrayStream> stream = releasing(*held);
  held->release = nullptr;
  return stream;
}

}  // namespace varve::python
