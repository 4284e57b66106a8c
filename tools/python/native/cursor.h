#pragma once

#include <algorithm>
#include <cstddef>
#include <exception>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "varve/query.h"

namespace varve::python {

/// Hands out the results of a range in lots, so that the GIL changes hands seldom. The first lots
/// are small, for a caller who wants only a few. Safe to share between threads.
template <class Result, class Copy = Result>
class Cursor {
 public:
  explicit Cursor(Range<Result> range) : range_(std::move(range)) {}

  /// None at the end. After a failure, it fails again.
  std::vector<Copy> take() {
    const std::scoped_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    std::vector<Copy> lot;
    if (!range_) return lot;
    try {
      if (at_ == range_->end()) at_ = range_->begin();
      for (; at_ != range_->end() && lot.size() < lot_size_; ++at_) lot.emplace_back(*at_);
      if (at_ == range_->end()) range_.reset();  // It keeps disk space in use.
    } catch (...) {
      failure_ = std::current_exception();
      throw;
    }
    lot_size_ = std::min(2 * lot_size_, max_lot_size);
    return lot;
  }

 private:
  static constexpr std::size_t max_lot_size = 1024;

  std::mutex mutex_;  // Guards the rest.
  std::optional<Range<Result>> range_;
  Range<Result>::iterator at_;
  std::size_t lot_size_ = 16;
  std::exception_ptr failure_;
};

}  // namespace varve::python
