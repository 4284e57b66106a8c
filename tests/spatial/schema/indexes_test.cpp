#include <fmt/core.h>

#include <random>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

using Texts = std::multiset<std::string>;

constexpr Box world{-180, -90, 180, 90};

class Indexes : public testing::Test {
 protected:
  std::uint64_t entries() const {
    const Stats stats = database.stats();
    std::uint64_t total = 0;
    for (const RunStats& run : stats.indexes.at(0).runs) total += run.entries;
    return total;
  }

  std::shared_ptr<MemoryFileSystem> files = std::make_shared<MemoryFileSystem>();
  Database database = create_in(files);
};

TEST_F(Indexes, AConditionComparesByTheTypeOfTheProperty) {
  database.put("text", Point{}, R"({"a":"1.0","b":{"a":7,"x":"}"},"c":"q\"\u00e9"})");
  database.put("number", Point{},
               R"( { "b" : [ "a" , 2 ] , "a" : 1 , "big" : 9007199254740993 } )");
  database.put("flag", Point{}, R"({"\u0061":true,"c":""})");
  database.put("null", Point{}, R"({"a":null})");
  database.put("empty", Point{}, "{ }");
  database.put("none", Point{}, "null");
  for (const auto& [where, expected] : std::vector<std::pair<std::vector<Condition>, Texts>>{
           {{{"a"}}, {"text", "number", "flag"}},
           {{{"a", "1.0"}}, {"text", "number"}},
           {{{"a", "1"}}, {"number"}},
           {{{"a", "true"}}, {"flag"}},
           {{{"a", "7"}}, {}},
           {{{"x"}}, {}},
           {{{"c", "q\"é"}}, {"text"}},
           {{{"c", ""}}, {"flag"}},
           {{{"a"}, {"b"}}, {"text", "number"}},
           {{{"big", "9007199254740993"}}, {"number"}},
           {{{"big", "9007199254740992"}}, {}}}) {
    EXPECT_EQ(texts_of(database.ids({.where = where})), expected)
        << where[0].key << "=" << where[0].value.value_or("");
    EXPECT_EQ(database.count({.window = world, .where = where}), expected.size());
  }
}

TEST_F(Indexes, APartialOneIsUsedOnlyWhenNamedOrWhenItCannotChangeTheAnswer) {
  database.put("cafe", Point{}, R"({"amenity":"cafe","name":"A"})");
  database.put("bench", Point{}, R"({"amenity":"bench"})");
  database.put("tree", Point{});
  database.add_index({"cafes", {}, {{"amenity", "cafe"}}});
  const auto used = [&](const std::vector<Condition>& where) {
    return database.explain({.window = world, .where = where}, Answer::ids).index;
  };
  EXPECT_EQ(used({}), "default");
  EXPECT_EQ(used({{"amenity"}}), "default");
  EXPECT_EQ(used({{"amenity", "bench"}}), "default");
  EXPECT_EQ(used({{"name"}, {"amenity", "cafe"}}), "cafes");
  EXPECT_EQ(
      database.explain({.window = world, .where = {{"amenity", "cafe"}}}, Answer::count).fetched,
      0);
  EXPECT_EQ(texts_of(database.ids({.window = world, .index = "cafes"})), Texts{"cafe"});
  EXPECT_EQ(database.count({.index = "cafes"}), 1);
  EXPECT_EQ(database.count({.window = world, .where = {{"amenity", "bench"}}, .index = "cafes"}),
            0);
}

TEST_F(Indexes, WhatMakesNoSenseIsRefusedWithTheChoices) {
  database.add_index({"other"});
  for (const auto& [options, words] : std::vector<std::pair<IndexOptions, std::string>>{
           {{.policy = "fast"}, "min-latency, bigtable"},
           {{.comparator = "peano"}, "hilbert, zorder, simple"},
           {{.partitioner = "grid"}, "size, str, rstar-grove"},
           {{.maintenance = "idle"}, "eager, lazy"},
           {{.structure = "quad"}, "rtree, btree"},
           {{.policy = "leveled", .partitioner = "none"}, "choose from: size, str"},
           {{.partitioner = "str", .structure = "btree"}, "choose from: size, none"}}) {
    EXPECT_TRUE(
        fails(ErrorCode::invalid_argument, words, [&] { database.add_index({"new", options}); }));
    EXPECT_TRUE(
        fails(ErrorCode::invalid_argument, words, [&] { database.configure({.index = options}); }));
  }
  EXPECT_TRUE(fails(ErrorCode::already_exists, "'other'", [&] { database.add_index({"other"}); }));
  EXPECT_TRUE(
      fails(ErrorCode::invalid_argument, "one word", [&] { database.add_index({"two words"}); }));
  EXPECT_TRUE(
      fails(ErrorCode::invalid_argument, "default, other", [&] { database.drop_index("absent"); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "default, other",
                    [&] { database.count({.index = "absent"}); }));
  EXPECT_TRUE(
      fails(ErrorCode::invalid_argument, "not dropped", [&] { database.drop_index("default"); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "stays geographic",
                    [&] { database.configure({.planar = Box{0, 0, 1, 1}}); }));
  database.put(1, Point{});
  EXPECT_EQ(database.indexes(), (std::vector<IndexDefinition>{{"default"}, {"other"}}));
}

TEST_F(Indexes, ALazyWriteReadsNothingOfThePrimary) {
  for (const char* const maintenance : {"lazy", "eager"}) {
    const auto damaged = std::make_shared<MemoryFileSystem>();
    database = create_in(damaged, {.index = {.maintenance = maintenance}});
    WriteBatch batch;
    for (int id = 0; id < 2000; ++id) batch.put(id, Point{});
    database.write(batch);
    database.flush();
    database.close();
    const std::string path = "store/000003.varve-component";
    std::string bytes(damaged->map(path)->bytes());
    bytes[bytes.size() / 2] ^= 1;
    damaged->overwrite(path, bytes);
    database = open_in(damaged);
    EXPECT_EQ(static_cast<bool>(fails(ErrorCode::corrupt, path, [&] { database.write(batch); })),
              maintenance == std::string("eager"));
  }
}

TEST_F(Indexes, AMergeDropsAStaleEntryOnlyOnceItsSuccessorIsFlushed) {
  for (const char* const structure : {"rtree", "btree"}) {
    files = std::make_shared<MemoryFileSystem>();
    database = create_in(
        files,
        {.index = {.policy = "constant:k=1", .maintenance = "lazy", .structure = structure}});
    for (const double x : {1, 2, 1}) {
      database.put("mover", Point{x, 0});
      database.flush();
    }
    database.put("other", Point{});
    database.flush();
    // While that merge may be running.
    database.put("mover", Point{3, 0}, "{}", Durability::logged);
    database.wait_for_merges();
    EXPECT_EQ(entries(), 2);
    for (std::uint64_t seed = 0; seed < 8; ++seed)
      EXPECT_EQ(open_in(files->after_power_cut(seed)).count(world), 2);
  }
}

TEST_F(Indexes, ALargeMergeLooksForStaleEntriesOnlyIfManyAre) {
  constexpr int features = 3000;
  const auto move = [&](int count, double y) {
    WriteBatch batch;
    for (int id = 0; id < count; ++id) batch.put(id, Point{id / 100.0, y});
    database.write(batch);
    database.flush();
    database.wait_for_merges();
    EXPECT_EQ(database.count(world), features);
  };
  for (const char* const structure : {"rtree", "btree"}) {
    database = create_in(
        std::make_shared<MemoryFileSystem>(),
        {.index = {.policy = "constant:k=1", .maintenance = "lazy", .structure = structure}});
    move(features, 0);
    move(60, 1);
    EXPECT_EQ(entries(), features + 60);
    move(features / 3, 2);
    EXPECT_EQ(entries(), features);
    move(60, 3);
    database.compact();
    EXPECT_EQ(entries(), features);
  }
}

TEST_F(Indexes, ExplainCountsTheWork) {
  WriteBatch batch;
  for (int id = 0; id < 32 * 16 * 4; ++id) batch.put(id, Point{id / 100.0, 0});
  batch.put("diagonal", Geometry::from_wkt("LINESTRING (50 50, 60 60)"));
  database.write(batch);
  database.flush();
  const Explanation counted = database.explain({Box{-1, -1, 30, 1}}, Answer::count);
  EXPECT_EQ(std::tie(counted.components, counted.nodes, counted.entries, counted.fetched,
                     counted.matches),
            std::tuple(1, 1, 0, 0, 2048));
  const Explanation listed = database.explain({Box{-1, -1, 30, 1}}, Answer::ids);
  EXPECT_EQ(std::tie(listed.nodes, listed.entries, listed.fetched, listed.matches),
            std::tuple(1 + 4 + 64, 2048, 0, 2048));
  const Explanation missed = database.explain({Box{51, 58, 52, 59}}, Answer::features);
  EXPECT_EQ(std::tie(missed.entries, missed.fetched, missed.refined, missed.matches),
            std::tuple(1, 1, 1, 0));
  EXPECT_EQ(database.explain({}, Answer::ids).entries, 2049);
}

TEST_F(Indexes, APartitionerWorksFromASampleAboveItsMemory) {
  std::mt19937_64 random(1);
  std::normal_distribution<double> place(0, 5);
  database.configure({.primary_policy = "none", .index = {.policy = "none"}});
  for (int flush = 0; flush < 50; ++flush) {
    WriteBatch batch;
    for (int i = 0; i < 3000; ++i) batch.put(flush * 3000 + i, Point{place(random), place(random)});
    database.write(batch, Durability::logged);
    database.flush();
  }
  const Box window{1, 1, 1.5, 1.5};
  const Texts expected = texts_of(database.ids(window));
  for (const char* const partitioner : {"str", "rstar-grove"}) {
    database.configure({.memory = Options::min_memory,
                        .primary_policy = "none",
                        .index = {.policy = "none", .partitioner = partitioner}});
    database.compact();
    EXPECT_NEAR(static_cast<double>(database.stats().indexes.at(0).runs.at(0).components), 51, 1);
    EXPECT_EQ(entries(), 150000);
    EXPECT_EQ(texts_of(database.ids(window)), expected);
    EXPECT_EQ(database.explain({Box{1.23, 1.23, 1.23, 1.23}}, Answer::ids).components, 1);
  }
}

}  // namespace
}  // namespace varve::test
