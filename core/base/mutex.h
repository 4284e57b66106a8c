#pragma once

#include <condition_variable>
#include <mutex>

// A mutex that Clang's thread-safety analysis understands, which libstdc++'s is not. The lint step
// runs that analysis; other compilers ignore the annotations.

#ifdef __clang__
#define VARVE_THREAD_SAFETY(attribute) __attribute__((attribute))
#else
#define VARVE_THREAD_SAFETY(attribute)
#endif

/// The member may be used only while this mutex is held.
#define VARVE_GUARDED_BY(mutex) VARVE_THREAD_SAFETY(guarded_by(mutex))

/// The function must be called with this mutex held.
#define VARVE_REQUIRES(mutex) VARVE_THREAD_SAFETY(requires_capability(mutex))

/// The function takes this mutex, so its caller must not hold it.
#define VARVE_EXCLUDES(mutex) VARVE_THREAD_SAFETY(locks_excluded(mutex))

namespace varve::core {

class VARVE_THREAD_SAFETY(capability("mutex")) Mutex {
 public:
  void lock() VARVE_THREAD_SAFETY(acquire_capability()) { mutex_.lock(); }
  void unlock() VARVE_THREAD_SAFETY(release_capability()) { mutex_.unlock(); }

  /// Tells the analysis that the mutex is held, where it cannot see that: in a lambda that runs
  /// under its caller's lock, or in an object that holds the lock for its whole life.
  void assume_held() const VARVE_THREAD_SAFETY(assert_capability(this)) {}

 private:
  friend class ConditionVariable;

  std::mutex mutex_;
};

/// Holds a mutex until it is destroyed, except between `unlock` and `lock`.
class VARVE_THREAD_SAFETY(scoped_lockable) MutexLock {
 public:
  explicit MutexLock(Mutex& mutex) VARVE_THREAD_SAFETY(acquire_capability(mutex)) : lock_(mutex) {}
  MutexLock(const MutexLock&) = delete;
  MutexLock& operator=(const MutexLock&) = delete;
  ~MutexLock() VARVE_THREAD_SAFETY(release_capability()) = default;

  void lock() VARVE_THREAD_SAFETY(acquire_capability()) { lock_.lock(); }
  void unlock() VARVE_THREAD_SAFETY(release_capability()) { lock_.unlock(); }

 private:
  std::unique_lock<Mutex> lock_;
};

class ConditionVariable {
 public:
  /// Releases the mutex, waits for a notification, and locks it again. May wake spuriously.
  void wait(Mutex& mutex) VARVE_REQUIRES(mutex) {
    std::unique_lock held(mutex.mutex_, std::adopt_lock);
    condition_.wait(held);
    held.release();
  }

  void notify_all() { condition_.notify_all(); }

 private:
  std::condition_variable condition_;
};

}  // namespace varve::core
