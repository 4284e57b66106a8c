#include "rtree/component/segment_list.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/base/merge_heap.h"
#include "rtree/component/entry_cursor.h"
#include "rtree/component/rtree_writer.h"
#include "varve/error.h"

namespace varve::rtree {
namespace {

/// With this many chunks waiting, the writer helps the background thread.
constexpr std::size_t max_backlog = 3;

/// With more segments of at least a chunk than this, at least `least_merged` of the newest are
/// merged.
constexpr std::size_t max_segments = 10;
constexpr std::ptrdiff_t least_merged = 4;

/// A segment takes in an older one that is up to this many times as large as itself.
constexpr std::size_t absorbed_ratio = 2;

/// Fewer entries are not worth a segment of their own.
constexpr std::size_t least_segment = 32;

std::uint64_t entries_of(const core::Component& component) {
  return component.record().contents.entries;
}

}  // namespace

SegmentList::~SegmentList() {
  is_ending_ = true;
  // A forked child has no thread to wait for, so its copy of the future is leaked.
  if (!process_.is_current()) std::ignore = worker_.release();
  worker_.reset();
}

void SegmentList::keep_up_with(std::size_t entries) {
  arrived_ = entries;
  if (entries < chunked_ + chunk_entries) return;
  start_worker();
  while (pack_chunk(max_backlog * chunk_entries)) {
  }
}

void SegmentList::settle() {
  std::unique_ptr<std::future<void>> worker;
  {
    const core::MutexLock lock(mutex_);
    worker = std::move(worker_);
  }
  worker.reset();  // Waits for the thread.
  is_read_ = true;
  while (pack_chunk(chunk_entries) || merge_segments()) {
  }
}

core::Components SegmentList::covering(std::size_t visible) {
  is_read_ = true;
  Segments segments = segments_within(visible);
  if (segments.size() > max_segments && segments[max_segments].end <= chunked_) start_worker();
  std::size_t begin = segments.empty() ? 0 : segments.back().end;
  if (begin < visible) {
    const auto is_absorbed = [&](std::size_t size) {
      return size < std::clamp(absorbed_ratio * (visible - begin), least_segment, chunk_entries);
    };
    for (; !segments.empty() && is_absorbed(begin - segments.back().begin); segments.pop_back())
      begin = segments.back().begin;
    publish(segments.emplace_back(Segment{begin, visible, pack_(begin, visible)}));
  }
  core::Components components;
  components.reserve(segments.size());
  for (Segment& segment : segments) components.push_back(std::move(segment.component));
  return components;
}

SegmentList::Segments SegmentList::segments_within(std::size_t visible) {
  const core::MutexLock lock(mutex_);
  return {segments_.begin(), std::ranges::upper_bound(segments_, visible, {}, &Segment::end)};
}

/// The segment replaces those that it spans. Small ones that it only overlaps are dropped, with all
/// after them.
void SegmentList::publish(const Segment& segment) {
  Segments replaced;  // Freed after the unlock.
  const core::MutexLock lock(mutex_);
  const auto first = std::ranges::lower_bound(segments_, segment.begin, {}, &Segment::begin);
  auto last = std::ranges::lower_bound(segments_, segment.end, {}, &Segment::begin);
  const bool joins = (first == segments_.begin() ? 0 : std::prev(first)->end) == segment.begin;
  const bool overlaps = last != first && std::prev(last)->end > segment.end;
  const bool is_chunk = segment.end - segment.begin >= chunk_entries;
  if (!joins || (overlaps && (!is_chunk || segment.end < chunked_))) return;
  if (overlaps) last = segments_.end();
  replaced.assign(first, last);
  segments_.insert(segments_.erase(first, last), segment);
  if (is_chunk) chunked_ = std::max<std::size_t>(chunked_, segment.end);
}

bool SegmentList::pack_chunk(std::size_t least_backlog) {
  const std::size_t begin = chunked_;
  if (arrived_ < begin + least_backlog) return false;
  publish({begin, begin + chunk_entries, pack_(begin, begin + chunk_entries)});
  return true;
}

bool SegmentList::merge_segments() {
  if (!is_read_) return false;
  const Segments all = segments_within(chunked_);
  if (all.size() <= max_segments) return false;
  auto first = all.end();
  std::vector<TreeCursor> cursors;
  for (std::uint64_t entries = 0;
       first != all.begin() && (all.end() - first < least_merged ||
                                entries_of(*first[-1].component) <= absorbed_ratio * entries);) {
    entries += entries_of(*(--first)->component);
    for (const PackedTree& tree : first->component->trees())
      cursors.emplace_back(tree, comparator_);
  }
  const auto merged = pack_in_memory(comparator_, [&](RTreeWriter& writer) {
    Canceller survivors([&](const Entry& entry) { writer.add(entry); });
    for (core::MergeHeap heap(std::move(cursors)); !heap.empty() && !is_ending_; heap.pop())
      survivors.add(heap.top().entry);
    survivors.finish();
  });
  if (!is_ending_) publish({first->begin, all.back().end, merged});
  return true;
}

void SegmentList::start_worker() {
  if (!process_.is_current() || is_working_.exchange(true)) return;
  const auto work = [this] {
    try {
      while (!is_ending_ && (pack_chunk(chunk_entries) || merge_segments())) {
      }
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): readers do what is left.
    }
    is_working_ = false;
  };
  try {
    std::unique_ptr<std::future<void>> last;  // Joined after the unlock.
    const core::MutexLock lock(mutex_);
    last = std::exchange(worker_, std::make_unique<std::future<void>>(core::start_thread(work)));
  } catch (const Error&) {
    is_working_ = false;  // With no thread to be had, the writer and the readers do the work.
  }
}

}  // namespace varve::rtree
