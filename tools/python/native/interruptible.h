#pragma once

#include <atomic>
#include <chrono>
#include <future>

#include "tools/python/native/conversions.h"
#include "tools/python/native/without_gil.h"

namespace varve::python {

/// Too short for a person to notice after Ctrl-C.
inline constexpr std::chrono::milliseconds signal_interval{50};

template <class Work>
auto started(const Work& work) {
  try {
    return std::async(std::launch::async, work);
  } catch (const std::system_error& error) {
    throw Error(ErrorCode::io, "cannot start a thread: " + error.code().message());
  }
}

/// Python runs signal handlers only in its main thread, and the library reports progress from any.
/// So the work gets a thread of its own, and a callback that throws once a handler here has raised.
template <class Work>
auto interruptibly(const Work& work) {
  std::atomic<bool> is_interrupted = false;
  auto result = started([&] {
    return work([&](const auto& /*progress*/) {
      if (is_interrupted) throw Error(ErrorCode::cancelled, "interrupted");
    });
  });
  while (without_gil([&] { return result.wait_for(signal_interval); }) !=
         std::future_status::ready) {
    if (PyErr_CheckSignals() == 0) continue;
    is_interrupted = true;
    without_gil([&] { result.wait(); });
    throw py::error_already_set();
  }
  return result.get();
}

}  // namespace varve::python
