#include "core/merge/executor.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <chrono>
#include <deque>
#include <new>
#include <utility>

#include "core/base/process.h"
#include "core/io/failure.h"
#include "core/merge/component_output.h"
#include "core/merge/merge_job.h"
#include "core/merge/space_bounds.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// The limits on concurrent merges, for each tree and in all. Several for each tree let short
/// merges overtake a long merge; the total bounds threads and open files however many trees there
/// are.
constexpr std::ptrdiff_t max_merges_of_tree = 4;
constexpr std::size_t max_merges = 12;

/// A buffer of at least this size is flushed by two threads: one for the primary tree, and one for
/// all other trees.
constexpr std::uint64_t min_shared_flush = std::uint64_t{4} << 20;

bool is_temporary(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const FinalError&) {
    return false;
  } catch (const Error& error) {
    return error.code() == ErrorCode::io;
  } catch (const std::bad_alloc&) {
    return true;
  } catch (...) {
    return false;
  }
}

}  // namespace

template <class Work, class Retire>
void Executor::launch(Work work, const Retire& retire) {
  threads_.remove_if([](const std::future<void>& thread) {
    return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  });
  auto job = [this, work = std::move(work), retire]() mutable {
    try {
      // Destroyed at the end of this block, which releases the job's references to obsolete files.
      Work taken = std::move(work);
      taken();
    } catch (const Error& error) {
      if (error.code() != ErrorCode::cancelled) fail(std::current_exception());
    } catch (...) {
      fail(std::current_exception());
    }
    MutexLock lock(mutex_);
    retire();
    ++scheduling_;
    lock.unlock();
    schedule();
    lock.lock();
    --scheduling_;
    changed_.notify_all();
  };
  try {
    threads_.emplace_back();
    threads_.back() = start_thread(std::move(job));
  } catch (...) {
    threads_.remove_if([](const std::future<void>& thread) { return !thread.valid(); });
    record(std::current_exception());
    retire();
  }
}

void Executor::flush(LogExtent successor, std::chrono::nanoseconds stalled) {
  const std::shared_ptr<const Version> version = versions_.working();
  const std::vector<Tree>& trees = version->layout().trees;
  std::deque<ComponentOutput> outputs;
  {
    Scheduler::Turn turn(scheduler_, version->layout().pacing, {.is_flush = true});
    for (const Tree& tree : trees) outputs.emplace_back(versions_, *tree.kind, turn, cancelled_);
    const auto write = [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        trees[i].kind->flush(version->frozen().of_tree(i),
                             Merge::of_runs(trees[i].shape.runs).inputs, outputs[i]);
      }
    };
    const bool is_shared = version->frozen().bytes >= min_shared_flush;
    const auto write_others = [&] { write(1, trees.size()); };
    std::future<void> others =
        is_shared ? start_thread(write_others) : std::async(std::launch::deferred, write_others);
    write(0, 1);
    others.get();
  }
  versions_.commit_flush([&](Layout& layout) {
    for (std::size_t i = 0; i < trees.size(); ++i) {
      layout.trees[i].shape.add_flush(outputs[i].release());
    }
    layout.logs = {successor};
    layout.state = version->frozen().state;
    layout.stalled += stalled;
  });
}

void Executor::start_flush(LogExtent successor) {
  const MutexLock lock(mutex_);
  assert(!flushing_ && versions_.working()->frozen().components);
  flushing_ = true;
  launch(
      [this, successor, stalled = std::exchange(stalled_, {})] {
        flush(successor, stalled);
        schedule();  // Before the next flush can start, so that the policies see every flush.
      },
      [this] {
        mutex_.assume_held();
        flushing_ = false;
      });
}

void Executor::start_merges() {
  {
    const MutexLock deciding(policy_mutex_);
    sampled_at_.clear();
  }
  schedule();
}

void Executor::start_compaction(std::size_t position) {
  const MutexLock deciding(policy_mutex_);
  const std::shared_ptr<const Layout> layout = versions_.working()->shared_layout();
  const Tree& tree = layout->trees[position];
  if (!tree.shape.runs.empty()) start(position, tree.policy->merge_all(tree.shape), layout);
}

void Executor::schedule() noexcept {
  try {
    const MutexLock deciding(policy_mutex_);
    const std::size_t trees = versions_.working()->layout().trees.size();
    for (std::size_t tree = 0; tree < trees;) {
      if (!start_next_merge(tree)) ++tree;
    }
  } catch (...) {  // A policy may look at the metadata of blocks, which may be damaged.
    fail(std::current_exception());
  }
}

bool Executor::start_next_merge(std::size_t tree) {
  std::shared_ptr<const Layout> layout;
  MergingComponents merging;
  {
    // A merge claims its output components before it commits them, and leaves `merges_` only after
    // its last commit. So every component of this layout that is not in `merging` stays free while
    // the policy decides.
    const MutexLock lock(mutex_);
    if (failure_ || cancelled_ || merges_.size() >= max_merges) return false;
    layout = versions_.working()->shared_layout();
    // Each merge holds a thread and a Bloom filter, and no query waits for a side tree's short
    // ones.
    const bool is_side_tree = layout->trees[tree].role == TreeRole::side_tree;
    if (std::ranges::count(merges_, tree, &RunningMerge::tree) >=
        (is_side_tree ? 1 : max_merges_of_tree))
      return false;
    for (const RunningMerge& running : merges_) {
      if (running.tree == tree) merging.add(running.taken);
    }
  }
  const Tree& chosen = layout->trees[tree];
  std::optional<Merge> merge = merging.empty() && needs_reclaiming(*layout, tree)
                                   ? chosen.policy->merge_all(chosen.shape)
                                   : chosen.policy->next_merge(chosen.shape, merging);
  if (merge) start(tree, std::move(*merge), layout);
  return merge.has_value();
}

/// A tree's entries die only when that tree is flushed, or an index's when the primary is. So a
/// tree is sampled at opening and once after each such flush. Sampling takes milliseconds, which
/// would otherwise be most of the time of a small load.
bool Executor::needs_reclaiming(const Layout& layout, std::size_t tree) {
  std::uint64_t flushes = 1 + layout.trees[tree].shape.flushes;
  if (layout.trees[tree].role != TreeRole::side_tree) flushes += layout.trees.front().shape.flushes;
  sampled_at_.resize(layout.trees.size());
  return std::exchange(sampled_at_[tree], flushes) != flushes &&
         has_too_many_dead(layout.trees[tree], layout);
}

void Executor::start(std::size_t tree, Merge merge, const std::shared_ptr<const Layout>& layout) {
  MergingComponents taken;
  assert(!merge.inputs.empty());
  taken.add(merge);
  MergeJob job({versions_, scheduler_, cancelled_}, layout, tree, std::move(merge));
  const MutexLock lock(mutex_);
  const auto running = merges_.insert(merges_.end(), {tree, std::move(taken)});
  const auto claim = [this, running](const Components& components) {
    const MutexLock claiming(mutex_);
    running->taken.add(components);
  };
  launch([claim, job = std::move(job)]() mutable { job.run(claim); },
         [this, running] {
           mutex_.assume_held();
           merges_.erase(running);
         });
}

bool Executor::has_room() const {
  if (flushing_) return false;
  const std::shared_ptr<const Version> version = versions_.working();
  const std::vector<Tree>& trees = version->layout().trees;
  const auto is_crowded = [&](const Tree& tree) {
    return version->layout().pacing.limit == Pacing::Limit::global
               ? tree.policy->is_crowded(tree.shape)
               : tree.policy->has_crowded_level(tree.shape);
  };
  // A crowded tree's next merge may be waiting for a thread, or for its policy.
  if (merges_.size() >= max_merges || scheduling_ > 0)
    return std::ranges::none_of(trees, is_crowded);
  return std::ranges::none_of(
      merges_, [&](const RunningMerge& running) { return is_crowded(trees[running.tree]); });
}

void Executor::wait(const std::function<bool()>& done) {
  MutexLock lock(mutex_);
  scheduler_.set_waiting_writers(++waiting_);
  while (!failure_ && !done()) changed_.wait(mutex_);
  scheduler_.set_waiting_writers(--waiting_);
  rethrow_failure();
}

void Executor::wait_for_flush() {
  wait([this] {
    mutex_.assume_held();
    return !flushing_;
  });
}

void Executor::wait_for_room() {
  const auto start = std::chrono::steady_clock::now();
  wait([&, has_waited = false]() mutable {
    mutex_.assume_held();
    const bool is_over = has_room();
    if (is_over && has_waited) stalled_ += std::chrono::steady_clock::now() - start;
    has_waited = true;
    return is_over;
  });
}

void Executor::pace_writer(double fullness) {
  const auto start = std::chrono::steady_clock::now();
  if (!scheduler_.pace_writer(fullness)) return;
  const MutexLock lock(mutex_);
  stalled_ += std::chrono::steady_clock::now() - start;
}

void Executor::wait_until_idle() {
  wait([this] {
    mutex_.assume_held();
    return is_idle();
  });
}

void Executor::cancel() noexcept {
  MutexLock lock(mutex_);
  cancelled_ = true;
  while (!is_idle()) changed_.wait(mutex_);
  cancelled_ = false;
}

void Executor::fail(const std::exception_ptr& failure) {
  const MutexLock lock(mutex_);
  record(failure);
}

void Executor::record(const std::exception_ptr& failure) {
  if (!failure_ || (is_temporary(failure_) && !is_temporary(failure)))
    failure_ = copy_of_failure(failure);
  changed_.notify_all();
}

void Executor::throw_if_failed() {
  const MutexLock lock(mutex_);
  rethrow_failure();
}

bool Executor::may_resume() {
  const MutexLock lock(mutex_);
  return failure_ && is_temporary(failure_);
}

void Executor::forget_failure() {
  const MutexLock lock(mutex_);
  if (failure_ && is_temporary(failure_)) failure_ = nullptr;
  rethrow_failure();
}

void Executor::rethrow_failure() const {
  if (!failure_) return;
  const std::string_view until =
      is_temporary(failure_) ? "that is put right" : "it is opened again";
  const auto stop = [&](ErrorCode code, std::string_view cause) {
    throw Error(code, fmt::format("{}; {} takes no more writes until {}", cause,
                                  versions_.folder().path(), until));
  };
  try {
    std::rethrow_exception(failure_);
  } catch (const Error& error) {
    stop(error.code(), error.what());
  } catch (const std::bad_alloc&) {
    stop(ErrorCode::io, "out of memory");
  } catch (const std::exception& error) {
    stop(ErrorCode::internal, error.what());
  }
}

}  // namespace varve::core
