#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <future>
#include <memory>
#include <vector>

#include "core/base/mutex.h"
#include "core/base/process.h"
#include "rtree/component/rtree_component.h"

namespace varve::rtree {

/// The packed segments that make a memory component searchable. Safe to share between threads.
///
/// No reader should have to sort a large backlog. So a background thread packs entries a *chunk* at
/// a time as they arrive, which is quick since a chunk fits in the cache. Once there is a reader,
/// that thread also merges segments, so that there are few and moves cancel. Readers pack the rest.
///
/// A segment is built with no lock held, and dropped if another thread has been quicker.
class SegmentList {
 public:
  static constexpr std::size_t chunk_entries = 4096;

  /// Packs the entries in [`begin`, `end`).
  using Pack = std::function<std::shared_ptr<const RTreeComponent>(std::size_t, std::size_t)>;

  /// The comparator, and all that `pack` uses, must outlive the list.
  SegmentList(const Comparator& comparator, Pack pack)
      : comparator_(comparator), pack_(std::move(pack)) {}
  SegmentList(const SegmentList&) = delete;
  SegmentList& operator=(const SegmentList&) = delete;
  ~SegmentList();

  /// For the writer, after each write. It packs chunks itself if the background thread falls
  /// behind.
  void keep_up_with(std::size_t entries);

  /// For the writer. Finishes the background thread's work, as if there were a reader. If it
  /// follows every write of less than a chunk, the segments do not depend on that thread's timing.
  void settle();

  /// Segments, oldest first, that together hold the first `visible` entries.
  core::Components covering(std::size_t visible);

 private:
  struct Segment {
    std::size_t begin;
    std::size_t end;
    std::shared_ptr<const RTreeComponent> component;
  };

  using Segments = std::vector<Segment>;

  /// Those that end by `visible`.
  Segments segments_within(std::size_t visible);
  void publish(const Segment& segment);
  bool pack_chunk(std::size_t least_backlog);
  bool merge_segments();
  void start_worker();

  const Comparator& comparator_;
  Pack pack_;
  std::atomic<std::size_t> arrived_ = 0;
  std::atomic<std::size_t> chunked_ = 0;  // Where the last segment of at least a chunk ends.
  std::atomic<bool> is_read_ = false;
  std::atomic<bool> is_working_ = false;
  std::atomic<bool> is_ending_ = false;
  core::OwningProcess process_;

  core::Mutex mutex_;
  Segments segments_ VARVE_GUARDED_BY(mutex_);
  std::unique_ptr<std::future<void>> worker_ VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::rtree
