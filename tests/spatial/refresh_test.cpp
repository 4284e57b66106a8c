#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <future>

#include "core/engine.h"
#include "spatial/write/engine_access.h"
#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

TEST(Refresh, FollowsEveryKindOfChangeAndLeavesSnapshotsAlone) {
  for (const std::string maintenance : {"eager", "lazy"}) {
    const Scratch scratch;
    const std::string folder = scratch.path("store");
    Options options{.memory = 64 << 10, .index = {.maintenance = maintenance}};
    Database writer = Database::create(folder, options);
    Database reader = Database::open_read_only(folder);
    History history(7, 200);
    Model model;
    for (int round = 0; round < 60; ++round) {
      const Snapshot snapshot = reader.snapshot();
      const Model earlier = model;
      for (std::uint64_t batches = history.below(4); batches > 0; --batches)
        writer.write(history.batch(model, 20), Durability::logged);
      const std::uint64_t event = history.below(12);
      if (event == 0) writer.flush();
      if (event == 1) writer.compact();
      if (event == 2) writer.add_index({"index" + std::to_string(round)});
      if (event == 3) {
        options.index.comparator = round % 2 == 0 ? "zorder" : "hilbert";
        writer.configure(options);
      }
      if (event == 4) {
        writer.close();
        writer = Database::open(folder);
      }
      ASSERT_TRUE(earlier.equals(reader)) << round;
      reader.refresh();
      ASSERT_TRUE(model.equals(reader)) << round;
      ASSERT_TRUE(earlier.equals(snapshot)) << round;
      EXPECT_EQ(reader.indexes(), writer.indexes());
    }
    EXPECT_FALSE(writer.refresh());
  }
}

TEST(Refresh, ReadsOnlyWhatIsNew) {
  const Scratch scratch;
  Database writer = Database::create(scratch.path("store"), {.primary_policy = "none"});
  writer.put(1, Point{1, 1});
  writer.flush();
  writer.put(2, Point{2, 2});
  Database reader = Database::open_read_only(scratch.path("store"));
  const auto version = [&] { return spatial::engine_of(reader).version(); };
  const auto oldest_component = [](const core::Version& of) {
    return of.layout().trees.front().shape.runs.back().components.front();
  };
  const auto first = version();
  EXPECT_FALSE(reader.refresh());
  EXPECT_EQ(version(), first);

  writer.put(3, Point{3, 3});
  EXPECT_TRUE(reader.refresh());
  EXPECT_EQ(version()->shared_layout(), first->shared_layout());
  EXPECT_EQ(version()->active().components, first->active().components);
  EXPECT_EQ(version()->active().entries.front(), 2);

  writer.flush();
  EXPECT_TRUE(reader.refresh());
  EXPECT_EQ(oldest_component(*version()), oldest_component(*first));
  EXPECT_EQ(reader.count(), 3);
}

TEST(Refresh, ThatFailsLeavesTheReaderAsItWas) {
  for (std::uint64_t call = 0;; ++call) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Database writer = create_in(files);
    writer.put(1, Point{1, 1});
    Database reader = open_read_only_in(files);
    writer.put(1, Point{2, 2});
    if (call % 2 == 0) writer.flush();
    writer.put(2, Point{2, 2});
    writer.close();
    files->fail_at(call / 2, MemoryFileSystem::Fault::power_cut);
    if (!fails(ErrorCode::io, "", [&] { reader.refresh(); }) && call % 2 == 0) {
      EXPECT_GT(call, 4);
      break;
    }
    EXPECT_EQ(reader.count(Box{2, 2, 2, 2}) + 2 * reader.count(Box{1, 1, 1, 1}), 2);
    files->heal();
    reader.refresh();
    EXPECT_EQ(reader.count(Box{0, 0, 3, 3}), 2);
    EXPECT_EQ(reader.count(Box{2, 2, 2, 2}), 2);
  }
}

TEST(Refresh, FollowsAnUpgradeAndAStoreThatIsMadeAgain) {
  const auto files = std::make_shared<MemoryFileSystem>();
  Database old = create_version_1_in(files, {});
  old.put(1, Point{1, 1});
  Database follower = open_read_only_in(files);
  old.upgrade();
  follower.refresh();
  EXPECT_EQ(follower.stats().format_version, 2);

  const Scratch scratch;
  const std::string folder = scratch.path("store");
  Database::create(folder).put(1, Point{1, 1});
  Database reader = Database::open_read_only(folder);
  Database::destroy(folder);
  EXPECT_TRUE(fails(ErrorCode::not_found, "not a varve store", [&] { reader.refresh(); }));
  EXPECT_TRUE(reader.get(1));
  Database::create(folder).put(2, Point{1, 1});
  reader.refresh();
  EXPECT_EQ(texts_of(reader.ids()), std::multiset<std::string>{"2"});
  reader.close();
  EXPECT_TRUE(fails(ErrorCode::closed, "closed", [&] { reader.refresh(); }));
}

TEST(Refresh, OnManyThreadsSeesEachWriteThatHasReturned) {
  constexpr int features = 1500;
  const Scratch scratch;
  Database writer = Database::create(scratch.path("store"), {.memory = 64 << 10});
  Database reader = Database::open_read_only(scratch.path("store"));
  std::atomic<std::uint64_t> written = 0;
  const auto follow = [&] {
    for (std::uint64_t known = 0; known < features;) {
      known = written;
      reader.refresh();
      const Snapshot now = reader.snapshot();
      ASSERT_GE(now.count(), known);
      ASSERT_EQ(now.count(Box{0, 0, 90, 90}), now.count());
      reader.release_mapped_pages();  // While the other thread reads them.
    }
  };
  std::array followers = {std::async(std::launch::async, follow),
                          std::async(std::launch::async, follow)};
  for (int id = 0; id < features; ++id, ++written)
    writer.put(id, Point{id % 90 * 1.0, 1}, "{}", Durability::logged);
  for (std::future<void>& follower : followers) follower.get();
}

}  // namespace
}  // namespace varve::test
