#include "datasets/pipeline/pipeline.h"

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "core/base/process.h"

namespace varve::datasets {
namespace {

/// The number of pieces in flight for each thread, which bounds the pipeline's memory.
constexpr std::size_t pieces_per_thread = 2;

/// A piece of a file on its way through the stages. A failure travels with it, so that the one
/// reported is always the first in the file.
struct Piece {
  FeatureSource::Task task;
  std::uint64_t bytes_read = 0;
  FeatureBatch batch;
  std::exception_ptr failure;

  template <class Step>
  void attempt(const Step& step) {
    try {
      if (!failure) step();
    } catch (...) {
      failure = std::current_exception();
    }
  }
};

/// The three stages that each piece passes. None of them throws.
class Stages {
 public:
  Stages(FeatureSource& source, const BatchSink& store) : source_(source), store_(store) {}

  /// Must not be called concurrently. Returns nothing at the end of the file, or after a failure.
  std::optional<Piece> read() {
    Piece piece;
    if (!has_read_enough_) piece.attempt([&] { piece.task = source_.next(); });
    if (piece.failure || !piece.task) has_read_enough_ = true;
    if (!piece.task && !piece.failure) return std::nullopt;
    piece.bytes_read = source_.bytes_read();
    return piece;
  }

  static Piece build(Piece piece) {
    piece.attempt([&] { piece.batch = std::exchange(piece.task, nullptr)(); });
    return piece;
  }

  /// Must not be called concurrently, and must get the pieces in file order.
  void store(Piece piece) {
    if (first_failure_) return;
    piece.attempt([&] { store_(std::move(piece.batch), piece.bytes_read); });
    first_failure_ = piece.failure;
    if (first_failure_) has_read_enough_ = true;
  }

  void throw_if_failed() const {
    if (first_failure_) std::rethrow_exception(first_failure_);
  }

 private:
  FeatureSource& source_;
  const BatchSink& store_;
  std::atomic<bool> has_read_enough_ = false;
  std::exception_ptr first_failure_;
};

// The pipeline runs in an isolated task group, so that a caller's cancellation cannot reach it. If
// oneTBB cancelled it, the pieces waiting for the last stage would leak, and the call would return
// as if the file had ended.
void run_on_tbb(Stages& stages) {
  const auto read = [&](tbb::flow_control& control) {
    std::optional<Piece> piece = stages.read();
    if (!piece) control.stop();
    return std::move(piece).value_or(Piece());
  };
  const auto store = [&](Piece piece) { stages.store(std::move(piece)); };
  tbb::task_group_context own_group(tbb::task_group_context::isolated);
  // This thread holds the store's write lock, so it must not steal a caller's task that needs it
  // too.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_pipeline(
        pieces_per_thread * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
        tbb::make_filter<void, Piece>(tbb::filter_mode::serial_in_order, read) &
            tbb::make_filter<Piece, Piece>(tbb::filter_mode::parallel, &Stages::build) &
            tbb::make_filter<Piece, void>(tbb::filter_mode::serial_in_order, store),
        own_group);
  });
}

/// The fallback when oneTBB cannot be used. Each thread takes one piece at a time through all three
/// stages.
void run_on_own_threads(Stages& stages) {
  std::mutex reading;
  std::uint64_t read = 0;
  std::atomic<std::uint64_t> stored = 0;
  const auto work = [&] {
    for (;;) {
      std::unique_lock lock(reading);
      std::optional<Piece> piece = stages.read();
      if (!piece) return;
      const std::uint64_t position = read++;
      lock.unlock();
      Piece built = Stages::build(std::move(*piece));
      for (std::uint64_t seen = stored; seen != position; seen = stored) stored.wait(seen);
      stages.store(std::move(built));
      ++stored;
      stored.notify_all();
    }
  };
  std::vector<std::future<void>> others(
      pieces_per_thread * std::max(std::thread::hardware_concurrency(), 1U) - 1);
  for (std::future<void>& other : others) other = core::start_thread(work);
  work();
  for (std::future<void>& other : others) other.get();
}

}  // namespace

void run_pipeline(FeatureSource& source, const BatchSink& store) {
  Stages stages(source, store);
  if (!core::try_with_tbb([&] { run_on_tbb(stages); })) run_on_own_threads(stages);
  stages.throw_if_failed();
}

}  // namespace varve::datasets
