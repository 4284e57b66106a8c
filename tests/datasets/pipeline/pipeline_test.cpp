#include "datasets/pipeline/pipeline.h"

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <atomic>
#include <chrono>
#include <memory>
#include <numeric>
#include <thread>

#include "tests/support/checks.h"

namespace varve::test {
namespace {

using datasets::FeatureBatch;

/// Gives a task for each number from 1 to `count`, which calls `build` with it.
class NumberedTasks final : public datasets::FeatureSource {
 public:
  NumberedTasks(std::uint64_t count, std::function<FeatureBatch(std::uint64_t)> build)
      : count_(count), build_(std::move(build)) {}

  Task next() override {
    if (given_ == count_) return nullptr;
    return [this, number = ++given_] { return build_(number); };
  }

  std::uint64_t bytes_read() const override { return given_; }

 private:
  std::uint64_t count_;
  std::function<FeatureBatch(std::uint64_t)> build_;
  std::uint64_t given_ = 0;
};

/// Three threads however many cores there are, so that one task can wait for later ones.
class Pipeline : public testing::Test {
 protected:
  static constexpr int threads = 3;

  void run(NumberedTasks& tasks, const datasets::BatchSink& store) {
    arena.execute([&] { datasets::run_pipeline(tasks, store); });
  }

  void wait_until_built(int tasks) const {
    while (built < tasks) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }

  tbb::global_control allowance{tbb::global_control::max_allowed_parallelism, threads};
  tbb::task_arena arena{threads};
  std::atomic<int> built = 0;
};

TEST_F(Pipeline, AFailureEndsTheReadingAndFreesTheBatchesBehindIt) {
  const auto held = std::make_shared<int>();
  NumberedTasks tasks(1000, [&](std::uint64_t) {
    ++built;
    return FeatureBatch{.osm_objects = {held, nullptr}};
  });
  int stored = 0;
  EXPECT_TRUE(fails(ErrorCode::io, "no room", [&] {
    run(tasks, [&](const FeatureBatch&, std::uint64_t) {
      ++stored;
      wait_until_built(threads + 2);  // So some have left their threads, and wait to be stored.
      throw Error(ErrorCode::io, "no room");
    });
  }));
  EXPECT_EQ(stored, 1);
  EXPECT_LT(tasks.bytes_read(), 20);
  EXPECT_EQ(held.use_count(), 1);
}

TEST_F(Pipeline, TheFailureReportedIsTheFirstInTheFileAndNotInTime) {
  NumberedTasks tasks(1000, [&](std::uint64_t number) {
    if (number == 2) wait_until_built(threads + 1);
    ++built;
    if (number > 1) throw Error(ErrorCode::invalid_input, "task " + std::to_string(number));
    return FeatureBatch{};
  });
  int stored = 0;
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "task 2",
                    [&] { run(tasks, [&](const FeatureBatch&, std::uint64_t) { ++stored; }); }));
  EXPECT_EQ(stored, 1);
}

TEST_F(Pipeline, CancellingTheCallersGroupDoesNotCutTheFileShort) {
  NumberedTasks tasks(100, [](std::uint64_t) { return FeatureBatch{}; });
  std::vector<std::uint64_t> stored;
  tbb::task_group callers;
  callers.run_and_wait([&] {
    datasets::run_pipeline(tasks, [&](const FeatureBatch&, std::uint64_t number) {
      stored.push_back(number);
      callers.cancel();
    });
  });
  std::vector<std::uint64_t> all(100);
  std::iota(all.begin(), all.end(), 1);
  EXPECT_EQ(stored, all);
}

}  // namespace
}  // namespace varve::test
