#pragma once

#include <array>
#include <csignal>

namespace varve::cli {

/// The user has asked the command to stop.
struct Interrupted {
  int signal;
};

/// After this call, SIGINT and SIGTERM only set a flag, so that the command can undo its work. The
/// same signal a second time ends the process at once.
void defer_interruptions();

/// Defers them for its own life, unless they are deferred already.
class DeferredInterruptions {
 public:
  DeferredInterruptions();
  DeferredInterruptions(const DeferredInterruptions&) = delete;
  DeferredInterruptions& operator=(const DeferredInterruptions&) = delete;
  ~DeferredInterruptions();

 private:
  std::array<struct sigaction, 2> before_{};
};

/// Throws `Interrupted` if a deferred signal has arrived.
void stop_if_interrupted();

}  // namespace varve::cli
