#include <fmt/core.h>
#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <future>
#include <set>

#include "tests/support/checks.h"
#include "tests/support/long_form.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"
#include "varve/varve.h"

namespace varve::test {
namespace {

constexpr int writers = 3;
constexpr int group_size = 20;
constexpr int rounds = 150;

/// Each writer moves its own group of features as one batch, so a group is never in two places.
void move_group(Database& database, int group, int round) {
  WriteBatch batch;
  for (int i = 0; i < group_size; ++i)
    batch.put(group * group_size + i, Point{round * 1.0, group * 1.0});
  database.write(batch, round % 4 == 0 ? Durability::synced : Durability::logged);
}

void expect_whole_groups(const Reader& store) {
  for (int group = 0; group < writers; ++group) {
    const Box row{-1, group * 1.0, 180, group * 1.0};
    std::multiset<double> places;
    for (const Feature& feature : store.query(row))
      places.insert(feature.geometry().outline().points.at(0).x);
    ASSERT_EQ(places.size(), group_size);
    ASSERT_EQ(places.count(*places.begin()), group_size);
    ASSERT_EQ(store.count(row), group_size);
  }
}

/// Calls `read` on three threads, over and over, while `write` is called for each round. No round
/// starts before every reader has begun a reading since the round before.
void read_beside_rounds(int count, const std::function<void(int reader)>& read,
                        const std::function<void(int round)>& write) {
  std::array<std::atomic<bool>, 3> has_begun = {};
  std::atomic<bool> is_done = false;
  std::vector<std::future<void>> readers;
  const std::shared_ptr<void> stop(nullptr, [&](void*) { is_done = true; });
  readers.reserve(has_begun.size());
  for (std::atomic<bool>& flag : has_begun) {
    readers.push_back(
        std::async(std::launch::async, [&, reader = static_cast<int>(readers.size())] {
          while (!is_done) {
            flag = true;
            flag.notify_one();
            EXPECT_NO_THROW(read(reader));
          }
        }));
  }
  for (int round = 1; round <= count && !testing::Test::HasFailure(); ++round) {
    for (std::atomic<bool>& flag : has_begun) {
      flag.wait(false);
      flag = false;
    }
    write(round);
  }
}

TEST(Threads, ReadersSeeWholeBatchesWhileWritersFlushAndMerge) {
  const Scratch scratch;
  Database database = Database::create(scratch.path("store"), {.memory = Options::min_memory});
  for (int group = 0; group < writers; ++group) move_group(database, group, 0);

  const auto read = [&](int reader) {
    if (reader > 0) return expect_whole_groups(database);
    expect_whole_groups(Database::open_read_only(scratch.path("store")));
  };
  constexpr int rounds_at_once = 10;
  read_beside_rounds(rounds / rounds_at_once, read, [&](int stage) {
    std::array<std::future<void>, writers> threads;
    for (int group = 0; std::future<void>& thread : threads) {
      thread = std::async(std::launch::async, [&, own = group++] {
        for (int i = 1; i <= rounds_at_once; ++i)
          move_group(database, own, (stage - 1) * rounds_at_once + i);
      });
    }
    for (std::future<void>& thread : threads) thread.get();
  });
  EXPECT_EQ(database.count(Box{rounds, 0, rounds, writers}), writers * group_size);
  EXPECT_GT(database.stats().primary.merges, 10);
}

TEST(Threads, ReadOnlyOpeningsSeeOneMomentWhileIndexesChange) {
  const Scratch scratch;
  Database database = Database::create(scratch.path("store"));
  for (int group = 0; group < writers; ++group) move_group(database, group, 0);
  const auto read = [&](int) {
    expect_whole_groups(Database::open_read_only(scratch.path("store")));
  };
  read_beside_rounds(rounds / static_cast<int>(thinning), read, [&](int round) {
    if (round % 4 == 1) database.add_index({"more"});
    if (round % 4 == 3) database.drop_index("more");
    if (round % 2 == 0)
      database.configure({.index = {.maintenance = round % 4 == 0 ? "eager" : "lazy"}});
    move_group(database, 0, round);
  });
}

TEST(Threads, ReadersSeeWholeIngestsWhoseMergesArePartitioned) {
  constexpr int features = 3000;
  const Scratch scratch;
  Database database = Database::create(
      scratch.path("store"), {.memory = 256 << 10,
                              .primary_policy = "constant:k=2",
                              .index = {.policy = "leveled:b0=1,b=2", .partitioner = "str"},
                              .primary_partitioner = "size"});
  const auto load = [&](int round) {
    std::string rows = "key,lon,lat,text\n";
    for (int i = 0; i < features; ++i)
      rows += fmt::format("{},{},{},a{:0200}\n", i, round, i % 90, i);
    ingest(database, scratch.write("rows.csv", rows), {.id_property = "key"});
  };
  load(0);
  const auto read = [&](int) {
    const Snapshot moment = database.snapshot();
    const double x = moment.get(0).value().geometry().outline().points.at(0).x;
    EXPECT_EQ(moment.count(Box{x, 0, x, 90}), features);
  };
  read_beside_rounds(2, read, load);
  const Stats stats = database.stats();
  EXPECT_GT(stats.primary.merges, 2);
  EXPECT_GT(stats.primary.runs.back().components, 4);
  EXPECT_EQ(check(scratch.path("store")), std::vector<std::string>());
}

TEST(Threads, BackupsAndChecksSeeOneMomentWhileWritesGoOn) {
  const Scratch scratch;
  Database database = Database::create(
      scratch.path("store"),
      {.memory = Options::min_memory, .primary_policy = "lsa:t=2", .scheduler = "gear"});
  for (int group = 0; group < writers; ++group) move_group(database, group, 0);
  std::atomic<bool> is_done = false;
  std::future<void> writer = std::async(std::launch::async, [&] {
    for (int round = 0; !is_done; ++round) move_group(database, round % writers, round % rounds);
  });
  const std::shared_ptr<void> stop(nullptr, [&](void*) { is_done = true; });
  for (int copy = 0; copy < 12; ++copy) {
    const std::string path = scratch.path(std::to_string(copy));
    if (copy % 2 == 0) {
      database.backup(path);
    } else {
      Database::open_read_only(scratch.path("store")).backup(path);
    }
    EXPECT_EQ(check(scratch.path("store")), std::vector<std::string>());
    EXPECT_EQ(check(path), std::vector<std::string>());
    expect_whole_groups(Database::open(path));
  }
  is_done = true;
  writer.get();
}

/// The other tests of failures have buffers that are too small to be flushed by two threads.
TEST(Threads, ALargeFlushLosesNothingWhicheverCallFails) {
  constexpr int features = 4000;
  const std::string properties = R"({"text":")" + std::string(1100, 'x') + R"("})";
  WriteBatch batch;
  for (int i = 0; i < features; ++i) batch.put(i, Point{i / 100.0, 0}, properties);
  for (std::uint64_t call = 0;; call += thinning) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Database database = create_in(files);
    database.write(batch);
    files->fail_at(call, MemoryFileSystem::Fault::one_call);
    const bool has_failed = fails(ErrorCode::io, "injected", [&] { database.flush(); });
    const Database reopened = open_read_only_in(files->after_power_cut(call));
    ASSERT_EQ(reopened.count(Box{0, 0, 180, 0}), features) << call;
    ASSERT_EQ(std::ranges::distance(reopened.query()), features) << call;
    if (files->has_failed()) {
      // A file that cannot be removed is left for the next writer.
      EXPECT_TRUE(has_failed || files->failed_call() == "remove") << call;
      continue;
    }
    EXPECT_FALSE(has_failed);
    EXPECT_GT(call, 20);
    return;
  }
}

}  // namespace
}  // namespace varve::test
