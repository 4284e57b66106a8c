#pragma once

#include <Python.h>
#include <unistd.h>

namespace varve::python {

/// Lets other threads run Python for as long as it lives.
class GilRelease {
 public:
  GilRelease() = default;
  GilRelease(const GilRelease&) = delete;
  GilRelease& operator=(const GilRelease&) = delete;

  /// Python ends a daemon thread that asks for the GIL during shutdown by unwinding its stack,
  /// which in pybind11's own guard aborts the process. Here the thread waits for the exit instead.
  ~GilRelease() {
    try {
      PyEval_RestoreThread(thread_);
    } catch (...) {
      for (;;) pause();
    }
  }

 private:
  PyThreadState* thread_ = PyEval_SaveThread();
};

template <class Work>
auto without_gil(const Work& work) {
  const GilRelease released;
  return work();
}

}  // namespace varve::python
