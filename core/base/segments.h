#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>
#include "core/base/mutex.h"

namespace varve::core {

/// Makes a memory component searchable on demand, by sorting ranges of its entries into segments of
/// type `T`. Safe to share between threads.
///
/// A new segment absorbs older segments of about its size, so there are O(log n) segments and each
/// entry is sorted O(log n) times. Writes that nobody reads pay for none of this.
template <class T>
class Segments {
 public:
  /// Returns segments, oldest first, that together hold the first `visible` entries. `make(begin,
  /// end)` builds the segment for a range of entries.
  template <class Make>
  std::vector<std::shared_ptr<const T>> covering(std::size_t visible, const Make& make) const {
    const MutexLock lock(mutex_);
    std::vector<Stretch> stretches(newest_.begin(),
                                   std::ranges::upper_bound(newest_, visible, {}, &Stretch::end));
    std::size_t begin = stretches.empty() ? 0 : stretches.back().end;
    if (begin < visible) {
      while (!stretches.empty() &&
             begin - stretches.back().begin < std::max(min_size, ratio * (visible - begin))) {
        begin = stretches.back().begin;
        stretches.pop_back();
      }
      stretches.push_back({begin, visible, make(begin, visible)});
      // Cache the result, unless a reader of a newer version has already cached more entries.
      if (newest_.empty() || newest_.back().end < visible) newest_ = stretches;
    }
    std::vector<std::shared_ptr<const T>> segments;
    segments.reserve(stretches.size());
    for (Stretch& stretch : stretches) segments.push_back(std::move(stretch.segment));
    return segments;
  }

 private:
  /// Each segment is at least this many times as long as the next: it trades sorting for searching.
  static constexpr std::size_t ratio = 3;

  /// Fewer entries are not worth a segment of their own.
  static constexpr std::size_t min_size = 32;

  struct Stretch {
    std::size_t begin;
    std::size_t end;
    std::shared_ptr<const T> segment;
  };

  mutable Mutex mutex_;  // Taken by readers alone.
  mutable std::vector<Stretch> newest_ VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::core
