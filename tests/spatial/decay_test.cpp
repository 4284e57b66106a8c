// A store that is rewritten again and again, with no manual compaction.

#include <fmt/core.h>

#include <random>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

namespace varve::test {
namespace {

void put_all(Database& store, int count, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::uniform_real_distribution<double> place(-80, 80);
  WriteBatch batch;
  for (int id = 0; id < count; ++id)
    batch.put(id, Point{place(random), place(random)}, make_properties({{"r", random()}}));
  store.write(batch);
  store.flush();
  store.wait_for_merges();
}

TEST(Decay, ReloadsNeverTakeMoreThanTwoAndAHalfTimesTheSpace) {
  std::vector<Options> modes = {{},
                                {.index = {.maintenance = "lazy"}},
                                {.index = {.maintenance = "lazy", .structure = "btree"}},
                                {.index = {.structure = "btree"}},
                                {.primary_partitioner = "size"}};
  for (const char* const policy : {"constant:k=20", "tiered", "leveled"})
    modes.push_back({.primary_policy = policy, .index = {policy}});
  for (const char* const policy : {"lsa", "mixed"}) modes.push_back({.primary_policy = policy});
  for (const Options& options : modes) {
    SCOPED_TRACE(options.primary_policy + " " + options.index.maintenance + " " +
                 options.index.structure);
    Database store = create_in(std::make_shared<MemoryFileSystem>(), options);
    put_all(store, 8000, 0);
    const Stats first = store.stats();
    EXPECT_EQ(first.dead_bytes, 0);
    for (std::uint64_t night = 1; night < 8; ++night) {
      put_all(store, 8000, night);
      const Stats stats = store.stats();
      ASSERT_LT(2 * stats.bytes, 5 * first.bytes) << night;
      ASSERT_EQ(store.count(Box{-90, -90, 90, 90}), 8000);
    }
  }
}

TEST(Decay, WithTheBoundOffStatsShowWhatACompactionWouldFree) {
  for (const char* const maintenance : {"eager", "lazy"}) {
    Database store = create_in(std::make_shared<MemoryFileSystem>(),
                               {.primary_policy = "constant",
                                .index = {.policy = "constant", .maintenance = maintenance},
                                .max_dead_percent = 100});
    for (std::uint64_t night = 0; night < 4; ++night) put_all(store, 8000, night);
    const Stats before = store.stats();
    EXPECT_EQ(before.primary.merges + before.indexes[0].merges, 0);
    Options bounded = store.options();
    bounded.max_dead_percent = 50;
    store.configure(bounded);
    const Stats after = store.stats();
    EXPECT_EQ(after.dead_bytes, 0);
    EXPECT_NEAR(static_cast<double>(before.live_bytes) / static_cast<double>(after.live_bytes), 1,
                0.2);
  }
}

TEST(Decay, ShortCommandsLeaveNeitherSmallFilesNorDeadFeatures) {
  const Scratch scratch;
  for (const char* const policy : {"leveled", "lsa"}) {
    const std::string folder = scratch.path(policy);
    Database::create(folder, {.primary_policy = policy, .index = {"leveled"}}).close();
    for (int i = 0; i < 120; ++i) {
      Database store = Database::open(folder);
      ingest(store, scratch.write("a.csv", fmt::format("id,x,y\n{},{},1\n", i, i)));
    }
    EXPECT_LT(read_folder(folder).size(), 40);
    EXPECT_EQ(Database::open(folder).count(Box{0, 0, 180, 2}), 120);
  }

  Database store = Database::create(scratch.path("s"));
  put_all(store, 8000, 0);
  const std::uint64_t full = store.stats().bytes;
  WriteBatch erases;
  for (int id = 0; id < 7000; ++id) erases.erase(id);
  store.write(erases);
  store.close();
  EXPECT_LT(Database::open(scratch.path("s")).stats().bytes, full / 4);
}

TEST(Decay, ErasingAFewLargeFeaturesOrNearlyAllFreesTheirSpace) {
  const std::string large = make_properties({{"text", std::string(9000, 'x')}});
  for (const auto& [count, properties] : {std::pair<int, std::string>{300, large}, {60000, "{}"}}) {
    const auto files = std::make_shared<MemoryFileSystem>();
    Database store = create_in(files);
    WriteBatch batch;
    for (int id = 0; id < count; ++id) batch.put(id, Point{id * 1e-3, 0}, properties);
    store.write(batch);
    store.flush();
    const std::uint64_t full = store.stats().bytes;
    store.erase_matching({.ids = IdRange{.from = count / 100}});
    store.close();
    store = open_in(files);
    EXPECT_LT(store.stats().bytes, full / 40);
    for (int id = 0; id < count / 100; ++id) EXPECT_TRUE(store.get(id)) << id;
  }
}

std::vector<Id> nearest_ids(const Reader& store, const Query& query) {
  std::vector<Id> ids;
  for (const Id& id : store.ids(query)) ids.push_back(id);
  return ids;
}

TEST(Decay, NearestReadsLittleOfADepotOrOfARegionThatWasLeft) {
  constexpr int count = 20000;
  for (const bool flushes : {false, true}) {
    Database store = create_in(std::make_shared<MemoryFileSystem>(), {.max_dead_percent = 100});
    const auto write = [&](int begin, int end, int step, const std::function<Point(int)>& place) {
      WriteBatch batch;
      for (int id = begin; id < end; id += step) batch.put(id, place(id));
      store.write(batch);
      if (flushes) store.flush();
    };
    const Query at_depot{.near = Point{13.4001, 52.5}, .nearest = 3};
    write(0, count, 1, [](int /*id*/) { return Point{13.4, 52.5}; });
    write(0, count, 2, [](int id) { return Point{14 + id * 1e-5, 52}; });
    write(4, 5, 1, [](int /*id*/) { return Point{13.4, 52.5}; });
    EXPECT_EQ(nearest_ids(store, at_depot), (std::vector<Id>{1, 3, 4}));
    EXPECT_LT(store.explain(at_depot, Answer::ids).entries, count / 8);
    EXPECT_EQ(store.count({.near = Point{13.4001, 52.5}, .radius = 100}), count / 2 + 1);

    write(0, count, 1,
          [](int id) { return Point{id % 200 * 0.01, std::floor(id / 200.0) * 0.01}; });
    store.compact();
    write(0, count * 9 / 10, 1, [](int id) { return Point{50 + id * 1e-4, 0}; });
    const Query in_region{.near = Point{0, 0}, .nearest = 2};
    EXPECT_EQ(nearest_ids(store, in_region), (std::vector<Id>{18000, 18001}));
    EXPECT_LT(store.explain(in_region, Answer::ids).entries, 2 * count);
  }
}

/// Few places, so that most points are on spots, which they leave and come back to.
TEST(Decay, NearestOnSpotsEqualsASortOfAllPoints) {
  std::mt19937_64 random(5);
  Database store = create_in(std::make_shared<MemoryFileSystem>(), {.planar = Box{0, 0, 9, 9}});
  std::map<int, Point> places;
  for (int round = 0; round < 24; ++round) {
    WriteBatch batch;
    for (int i = 0; i < (round % 3 == 0 ? 1500 : 20); ++i) {
      const int id = static_cast<int>(random() % 2000);
      const double x =
          random() % 8 == 0 ? std::nextafter(1.0, 2) : static_cast<double>(random() % 3);
      batch.put(id, places[id] = {x, round < 12 ? 0.0 : 5});
    }
    store.write(batch);
    if (random() % 3 == 0) store.flush();
    const Point from{static_cast<double>(random() % 5) / 2, 0};
    std::vector<std::pair<double, Id>> all;
    all.reserve(places.size());
    for (const auto& [id, at] : places) all.emplace_back(std::hypot(at.x - from.x, at.y), id);
    std::ranges::sort(all);
    for (const std::size_t wanted : {1U, 40U, 900U}) {
      std::vector<Id> expected;
      expected.reserve(wanted);
      for (std::size_t i = 0; i < wanted; ++i) expected.push_back(all.at(i).second);
      ASSERT_EQ(nearest_ids(store, {.near = from, .nearest = wanted}), expected) << round;
    }
  }
}

}  // namespace
}  // namespace varve::test
