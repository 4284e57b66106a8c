#include "core/base/process.h"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/version.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <new>
#include <string_view>
#include <thread>
#include <vector>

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

/// oneTBB 2023 waits for itself for ever if memory runs out while it starts. So it is started once
/// there is known to be room.
bool start_tbb() {
#if TBB_VERSION_MAJOR > 2021
  constexpr std::size_t room = std::size_t{16} << 20;
  void* const trial =
      ::mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED) throw std::bad_alloc();
  ::munmap(trial, room);
  tbb::this_task_arena::isolate([] {});
#endif
  return true;
}

}  // namespace

OwningProcess::OwningProcess() : forks_(forks_so_far()) {}

bool OwningProcess::is_current() const { return forks_ == forks_so_far(); }

bool try_with_tbb(const std::function<void()>& work) {
  static const OwningProcess first_user;
  if (is_under_thread_sanitizer || !first_user.is_current()) return false;
  try {
    [[maybe_unused]] static const bool is_started = start_tbb();
    work();
  } catch (const std::runtime_error& error) {
    // oneTBB has no type of exception for this.
    if (!std::string_view(error.what()).starts_with("pthread_create")) throw;
    throw_no_thread(std::make_error_code(std::errc::resource_unavailable_try_again));
  }
  return true;
}

std::size_t parallel_workers() {
  static const std::size_t workers = [] {
    cpu_set_t allowed;
    if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0)
      return static_cast<unsigned>(CPU_COUNT(&allowed));
    return std::max(std::thread::hardware_concurrency(), 1U);
  }();
  return workers;
}

void run_in_parallel(std::size_t tasks, const std::function<void(std::size_t, std::size_t)>& work) {
  struct Failure {
    std::size_t task = SIZE_MAX;
    std::exception_ptr exception;
  };

  const std::size_t workers = std::clamp<std::size_t>(tasks, 1, parallel_workers());
  std::vector<Failure> failures(workers);
  std::atomic<std::size_t> next = 0;
  const auto take_tasks = [&](std::size_t worker) {
    for (std::size_t task = next++; task < tasks; task = next++) {
      try {
        work(worker, task);
      } catch (...) {
        failures[worker] = {task, std::current_exception()};
        next = tasks;
      }
    }
  };
  // The loop is isolated, so that a caller's cancellation cannot make it skip tasks.
  const auto run_on_tbb = [&] {
    tbb::task_group_context own_group(tbb::task_group_context::isolated);
    tbb::this_task_arena::isolate(
        [&] { tbb::parallel_for(std::size_t{0}, workers, take_tasks, own_group); });
  };
  if (workers == 1 || !try_with_tbb(run_on_tbb)) {
    std::vector<std::future<void>> others;
    for (std::size_t worker = 1; worker < workers; ++worker)
      others.push_back(start_thread([&take_tasks, worker] { take_tasks(worker); }));
    take_tasks(0);
    for (std::future<void>& other : others) other.get();
  }
  const Failure& first = *std::ranges::min_element(failures, {}, &Failure::task);
  if (first.exception) std::rethrow_exception(first.exception);
}

void throw_no_thread(const std::error_code& cause) {
  throw Error(ErrorCode::io,
              "cannot start a thread: the process is at its limit of threads or of "
              "memory (" +
                  cause.message() + ")");
}

}  // namespace varve::core
