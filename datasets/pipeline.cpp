#include "datasets/pipeline.h"

#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <exception>
#include <utility>

namespace varve::datasets {
namespace {

/// How many pieces of a file are under way at once, for each thread. It bounds their memory.
constexpr std::size_t pieces_per_thread = 2;

/// A piece of a file on its way through the stages. A failure travels with it, so that the one
/// reported is always the first in the file.
struct Piece {
  FeatureSource::Task task;
  std::uint64_t bytes_read = 0;
  Parcel parcel;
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

}  // namespace

// oneTBB must never cancel this pipeline: it would not destroy the pieces that wait for the last
// stage, and would return as if the file had ended. So no stage throws, and the pipeline belongs to
// no group of the caller's.
void run_pipeline(FeatureSource& source, const ParcelSink& store) {
  std::atomic<bool> has_read_enough = false;
  std::exception_ptr first_failure;
  const auto read = [&](tbb::flow_control& control) {
    Piece piece;
    if (!has_read_enough) piece.attempt([&] { piece.task = source.next(); });
    if (!piece.task && !piece.failure) control.stop();
    if (piece.failure) has_read_enough = true;
    piece.bytes_read = source.bytes_read();
    return piece;
  };
  const auto build = [](Piece piece) {
    piece.attempt([&] { piece.parcel = std::exchange(piece.task, nullptr)(); });
    return piece;
  };
  const auto hand_over = [&](Piece piece) {
    if (first_failure) return;
    piece.attempt([&] { store(std::move(piece.parcel), piece.bytes_read); });
    first_failure = piece.failure;
    if (first_failure) has_read_enough = true;
  };

  tbb::task_group_context own_group(tbb::task_group_context::isolated);
  // This thread has the writer's turn, so it must not take on a caller's task that wants it too.
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_pipeline(
        pieces_per_thread * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
        tbb::make_filter<void, Piece>(tbb::filter_mode::serial_in_order, read) &
            tbb::make_filter<Piece, Piece>(tbb::filter_mode::parallel, build) &
            tbb::make_filter<Piece, void>(tbb::filter_mode::serial_in_order, hand_over),
        own_group);
  });
  if (first_failure) std::rethrow_exception(first_failure);
}

}  // namespace varve::datasets
