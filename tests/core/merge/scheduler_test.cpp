#include "core/merge/scheduler.h"

#include <gtest/gtest.h>

#include <future>
#include <optional>

namespace varve::core {
namespace {

using Rule = Pacing::Rule;
using Turn = Scheduler::Turn;

bool is_held(const std::future<void>& step) {
  return step.wait_for(std::chrono::milliseconds(40)) == std::future_status::timeout;
}

class Schedule : public testing::Test {
 protected:
  /// A whole job on a thread of its own.
  std::future<void> job(const Scheduler::Job& work) {
    return std::async(std::launch::async, [this, work] { Turn(scheduler, pacing, work).wrote(1); });
  }

  Scheduler scheduler{2};
  Pacing pacing;
};

TEST_F(Schedule, GreedyLetsAShortMergePassAndHoldsALongerOne) {
  std::optional<Turn> running(std::in_place, scheduler, pacing, Scheduler::Job{.bytes_left = 1000});
  job({.bytes_left = 999}).get();
  running->wrote(500);
  std::future<void> longer = job({.bytes_left = 999});
  EXPECT_TRUE(is_held(longer));
  running.reset();
  longer.get();
}

TEST_F(Schedule, GreedyPausesALongMergeAtItsNextReport) {
  std::promise<void> has_started;
  std::promise<void> may_go_on;
  std::future<void> longer = std::async(std::launch::async, [&] {
    Turn turn(scheduler, pacing, {.bytes_left = 1000});
    has_started.set_value();
    may_go_on.get_future().wait();
    turn.wrote(1);
  });
  has_started.get_future().wait();
  const Turn shorter(scheduler, pacing, {.bytes_left = 10});
  may_go_on.set_value();
  EXPECT_TRUE(is_held(longer));
  scheduler.set_waiting_writers(1);  // Which leaves a core for it.
  longer.get();
}

TEST_F(Schedule, SingleKeepsToTheOrderOfArrivalAndFairRunsAll) {
  pacing.rule = Rule::single;
  scheduler.set_waiting_writers(1);
  std::optional<Turn> running(std::in_place, scheduler, pacing, Scheduler::Job{.bytes_left = 1000});
  std::future<void> shorter = job({.bytes_left = 1});
  EXPECT_TRUE(is_held(shorter));
  job({.is_flush = true}).get();
  running.reset();
  shorter.get();

  pacing.rule = Rule::fair;
  running.emplace(scheduler, pacing, Scheduler::Job{.bytes_left = 1});
  job({.bytes_left = 1000}).get();
}

TEST_F(Schedule, AFlushGoesBeforeMergesUnderEveryRule) {
  for (const Rule rule : {Rule::greedy, Rule::fair, Rule::single, Rule::gear}) {
    pacing.rule = rule;
    std::optional<Turn> flush(std::in_place, scheduler, pacing, Scheduler::Job{.is_flush = true});
    std::future<void> merge = job({.bytes_left = 1});
    EXPECT_TRUE(is_held(merge));
    flush.reset();
    merge.get();
  }
}

TEST_F(Schedule, GearKeepsAWriterInStepWithLeveledMergesAlone) {
  pacing.rule = Rule::gear;
  const Turn stack(scheduler, pacing, {.tree = 0, .bytes_left = 1000});
  EXPECT_FALSE(scheduler.pace_writer(1));
  Turn leveled(scheduler, pacing, {.tree = 1, .bytes_left = 1000, .gearing = 1000});
  EXPECT_FALSE(scheduler.pace_writer(0.2));
  std::future<void> writer =
      std::async(std::launch::async, [this] { scheduler.pace_writer(0.75); });
  leveled.wrote(400);
  EXPECT_TRUE(is_held(writer));
  leveled.wrote(100);
  writer.get();
}

/// A sleep is never short, so this cannot fail on a slow machine.
TEST_F(Schedule, ARateLimitIsNeverPassed) {
  pacing.rate = 1000000;
  const auto start = std::chrono::steady_clock::now();
  Turn turn(scheduler, pacing, {.is_flush = true});
  for (int i = 0; i < 10; ++i) turn.wrote(10000);
  EXPECT_GE(std::chrono::steady_clock::now() - start, std::chrono::milliseconds(79));
}

}  // namespace
}  // namespace varve::core
