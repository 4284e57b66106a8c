#pragma once

#include <atomic>
#include <memory>
#include <stdexcept>
#include <typeinfo>
#include "core/base/mutex.h"

namespace varve::core {

/// A slot in an immutable object that caches one value, which a higher layer derives from the
/// object on first use. Safe to share between threads. A copy starts empty, since the owning object
/// is copied only in order to be changed.
class Memo {
 public:
  Memo() = default;
  Memo(const Memo& /*other*/) noexcept {}
  Memo& operator=(const Memo& other) noexcept {
    if (this != &other) value_ = nullptr;
    return *this;
  }
  ~Memo() = default;

  /// Returns the cached `T`, which the first call constructs from `arguments`. Throws
  /// `std::logic_error` if the first call asked for a different type.
  template <class T, class... Arguments>
  const T& get(const Arguments&... arguments) const {
    if (value_.load(std::memory_order_acquire) == nullptr) {
      const MutexLock lock(mutex_);
      if (value_ == nullptr) {
        owner_ = std::make_shared<const T>(arguments...);
        type_ = &typeid(T);
        value_ = owner_.get();
      }
    }
    if (*type_ != typeid(T)) throw std::logic_error("a memo is asked for two types");
    return *static_cast<const T*>(value_.load(std::memory_order_relaxed));
  }

 private:
  mutable Mutex mutex_;
  mutable std::shared_ptr<const void> owner_ VARVE_GUARDED_BY(mutex_);
  mutable const std::type_info* type_ = nullptr;  // Set before `value_`.
  mutable std::atomic<const void*> value_ = nullptr;
};

}  // namespace varve::core
