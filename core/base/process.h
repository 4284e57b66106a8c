#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <future>
#include <system_error>
#include <utility>

// Forks and threads. A forked child has a copy of its parent's memory and none of its other
// threads, so whatever owns threads must notice that it is in a child.

namespace varve::core {

/// Detects that the process has forked since this object was made, without a system call.
class OwningProcess {
 public:
  OwningProcess();

  /// False in a child that was forked after this object was made.
  bool is_current() const;

 private:
  std::uint64_t forks_;
};

/// Calls `work`, which uses oneTBB and whose tasks must not throw, and returns true. Returns false
/// without calling `work` where oneTBB cannot be used: after a fork, which its thread pool does not
/// survive, and under ThreadSanitizer, which cannot see how oneTBB orders tasks.
[[nodiscard]] bool try_with_tbb(const std::function<void()>& work);

/// How many workers `run_in_parallel` has.
std::size_t parallel_workers();

/// Calls `work(worker, task)` for each task below `tasks`, on all cores and in about that order. No
/// two calls at once have the same worker. After a call has thrown no more are begun, and the
/// exception of the earliest such task is rethrown.
void run_in_parallel(std::size_t tasks, const std::function<void(std::size_t, std::size_t)>& work);

/// Throws the `Error` for a thread that the system would not start.
[[noreturn]] void throw_no_thread(const std::error_code& cause);

/// Runs `work` on a new thread, which the future's destructor waits for.
template <class Work>
std::future<void> start_thread(Work work) {
  try {
    return std::async(std::launch::async, std::move(work));
  } catch (const std::system_error& error) {
    throw_no_thread(error.code());
  }
}

}  // namespace varve::core
