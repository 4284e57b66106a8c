#include "core/base/process.h"

#include <pthread.h>

#include <atomic>
#include <new>
#include <string_view>

#include "varve/error.h"

namespace varve::core {
namespace {

#ifdef __SANITIZE_THREAD__
constexpr bool is_under_thread_sanitizer = true;
#else
constexpr bool is_under_thread_sanitizer = false;
#endif

/// The number of forks between this process and the ancestor that first called this function.
std::uint64_t forks_so_far() {
  static std::atomic<std::uint64_t> forks = 0;
  [[maybe_unused]] static const bool is_counting = [] {
    if (::pthread_atfork(nullptr, nullptr, [] { ++forks; }) != 0) throw std::bad_alloc();
    return true;
  }();
  return forks.load(std::memory_order_relaxed);
}

}  // namespace

OwningProcess::OwningProcess() : forks_(forks_so_far()) {}

bool OwningProcess::is_current() const { return forks_ == forks_so_far(); }

bool try_with_tbb(const std::function<void()>& work) {
  static const OwningProcess first_user;
  if (is_under_thread_sanitizer || !first_user.is_current()) return false;
  try {
    work();
  } catch (const std::runtime_error& error) {
    // oneTBB has no type of exception for this.
    if (!std::string_view(error.what()).starts_with("pthread_create")) throw;
    throw_no_thread(std::make_error_code(std::errc::resource_unavailable_try_again));
  }
  return true;
}

void throw_no_thread(const std::error_code& cause) {
  throw Error(ErrorCode::io,
              "cannot start a thread: the process is at its limit of threads or of "
              "memory (" +
                  cause.message() + ")");
}

}  // namespace varve::core
