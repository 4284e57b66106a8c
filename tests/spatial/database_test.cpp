#include <fstream>

#include "tests/support/checks.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

using Texts = std::multiset<std::string>;

class Store : public testing::Test {
 protected:
  Scratch scratch;
  std::string folder = scratch.path("store");
  Database database = Database::create(folder);
};

TEST_F(Store, AFeatureComesBackAsItWentIn) {
  const std::string properties = "{ \"z\":1,\n\"a\":123456789012345678901234567890 }";
  const Geometry line = Geometry::from_wkt("LINESTRING Z (0.1 0.2 3, 7.123456789012345 -0 4)");
  database.put(1, line, properties);
  database.put("2", Geometry(), "null");
  for (const bool flushed : {false, true}) {
    const Feature first = database.get("1").value();
    EXPECT_EQ(first.geometry(), line) << flushed;
    EXPECT_EQ(first.properties(), properties);
    EXPECT_TRUE(first.id().is_json_number());
    EXPECT_FALSE(database.get(2).value().id().is_json_number());
    EXPECT_EQ(database.get(2).value().geometry().type(), GeometryType::none);
    EXPECT_FALSE(database.get("02"));
    database.flush();
  }
}

TEST_F(Store, StallsAreCountedOnlyWhenWritersWaitAndAreKept) {
  database.put(0, Point{1, 1});
  database.flush();
  EXPECT_EQ(database.stats().stall_seconds, 0);

  // Each of these fills the buffer, so the next but one finds its flush under way.
  database.configure({.memory = Options::min_memory});
  const std::string properties = R"({"p":")" + std::string(Options::min_memory, 'p') + "\"}";
  for (int id = 0; id < 200; ++id) database.put(id, Point{1, 1}, properties, Durability::logged);
  database.close();
  EXPECT_GT(Database::open_read_only(folder).stats().stall_seconds, 0);
}

TEST_F(Store, ABadFeatureSpoilsItsWholeBatchAndNothingElse) {
  WriteBatch batch;
  batch.put(1, Point{1, 1});
  batch.put(2, Point{356712.4, 1});
  EXPECT_TRUE(fails(ErrorCode::invalid_argument,
                    "'2' has the coordinate 356712.4, which is not a longitude",
                    [&] { database.write(batch); }));
  EXPECT_TRUE(
      fails(ErrorCode::invalid_argument, "swapped", [&] { database.put(1, Point{37.7, -122.4}); }));
  EXPECT_EQ(database.count(), 0);
  database.put(3, Point{-360, 90.00000001});
  EXPECT_EQ(texts_of(database.ids()), Texts{"3"});
}

TEST(WriteBatch, RefusesWhatCouldNotBeWrittenAsGeoJson) {
  WriteBatch batch;
  for (const char* const properties :
       {"", "[]", "1", "\"x\"", "{", "{\"a\":NaN}", "{} {}", "{\"a\":\"\xff\"}"}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "properties of '1'", [&] {
      batch.put(1, Point{}, properties);
    })) << properties;
  }
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "not UTF-8", [&] { batch.put("\xff", Point{}); }));
  EXPECT_TRUE(fails(ErrorCode::limit_exceeded, "4096",
                    [&] { batch.put(std::string(4097, 'x'), Point{}); }));
  EXPECT_TRUE(batch.empty());
}

TEST_F(Store, RefusesAWindowThatMakesNoSense) {
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "south above its north",
                    [&] { database.count(Box{0, 2, 1, 1}); }));
  EXPECT_TRUE(
      fails(ErrorCode::invalid_argument, "finite", [&] { database.ids(Box{NAN, 0, 1, 1}); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "finite",
                    [&] { database.query(Box{0, 0, INFINITY, 1}); }));
}

TEST_F(Store, WhatLiesBeyond180MatchesAsIfShifted) {
  database.put("beyond", Point{190.1, 0});
  database.put("edge", Point{180, 0});
  database.put("wide", Geometry::from_wkt("LINESTRING (-350 5, 350 5)"));
  const double shifted = 190.1 - 360;
  EXPECT_EQ(texts_of(database.ids(Box{shifted, 0, shifted, 0})), Texts{"beyond"});
  EXPECT_EQ(texts_of(database.ids(Box{std::nextafter(shifted, 0), 0, 0, 0})), Texts{});
  EXPECT_EQ(texts_of(database.ids(Box{-180, 0, std::nextafter(shifted, -180), 0})), Texts{});
  EXPECT_EQ(texts_of(database.ids(Box{190, -1, 191, 1})), Texts{"beyond"});
  EXPECT_EQ(texts_of(database.ids(Box{170, -9, -160, 9})), (Texts{"beyond", "edge", "wide"}));
  EXPECT_EQ(texts_of(database.ids(Box{350, -9, 10, 9})), Texts{"wide"});
  database.put("west", Point{-175, 0});
  EXPECT_EQ(texts_of(database.ids(Box{170, -1, 186, 1})), (Texts{"edge", "west"}));
  EXPECT_EQ(texts_of(database.ids(Box{-190, -1, -176, 1})), Texts{"edge"});
  EXPECT_EQ(texts_of(database.ids(Box{-600, -1, 600, 1})), (Texts{"beyond", "edge", "west"}));
  database.erase("west");
  EXPECT_EQ(database.count(Box{-1e308, -1e308, 1e308, 1e308}), 3);
}

TEST_F(Store, AWindowThatPassesTheAntimeridianHoldsBothItsSpellings) {
  database.put("east", Point{180, 0});
  database.put("west", Point{-180, 0});
  for (const Box& window : {Box{170, -1, -170, 1}, Box{170, -1, 190, 1}, Box{-190, -1, -170, 1},
                            Box{0, -90, 360, 90}, Box{-360, -90, 0, 90}, Box{180, -1, 190, 1}}) {
    for (const Predicate predicate :
         {Predicate::intersects, Predicate::covered_by, Predicate::envelope}) {
      EXPECT_EQ(texts_of(database.ids({.window = window, .predicate = predicate})),
                (Texts{"east", "west"}))
          << window.west << " to " << window.east;
    }
  }
  EXPECT_EQ(texts_of(database.ids(Box{170, -1, 180, 1})), Texts{"east"});
  EXPECT_EQ(database.count(Box{181, -1, 190, 1}), 0);
}

TEST(PlanarStore, FindsWhatLiesOutsideItsExtent) {
  const Scratch scratch;
  Database::create(scratch.path("store"), {.planar = Box{0, 0, 10, 10}}).close();
  Database database = Database::open(scratch.path("store"));
  EXPECT_EQ(database.options().planar, (Box{0, 0, 10, 10}));
  database.put("far", Point{1e300, -1e300});
  database.put("near", Point{190, 5});
  database.flush();
  EXPECT_EQ(texts_of(database.ids(Box{1e299, -1e301, 1e301, 0})), Texts{"far"});
  EXPECT_EQ(database.count(Box{-171, 0, -169, 9}), 0);
  EXPECT_TRUE(
      fails(ErrorCode::invalid_argument, "planar", [&] { database.count(Box{2, 0, 1, 1}); }));
}

TEST_F(Store, ALimitEndsEveryFormOfAnswer) {
  WriteBatch batch;
  for (int i = 0; i < 600; ++i)
    batch.put(i,
              i % 2 == 0 ? Geometry(Point{1, 1}) : Geometry::from_wkt("LINESTRING (-9 -9, 9 9)"));
  database.write(batch);
  for (const std::optional<Box> window : {std::optional<Box>(), std::optional(Box{0, 0, 2, 2})}) {
    for (const std::uint64_t limit : {0U, 1U, 33U, 599U, 601U}) {
      const std::uint64_t expected = std::min<std::uint64_t>(limit, 600);
      Range<Feature> features = database.query({.window = window, .limit = limit});
      EXPECT_EQ(std::vector(features.begin(), features.end()).size(), expected);
      EXPECT_EQ(texts_of(database.ids({.window = window, .limit = limit})).size(), expected);
      EXPECT_EQ(database.count({.window = window, .limit = limit}), expected);
    }
  }
}

TEST_F(Store, ARangeGoesOnFromWhereItWasLeft) {
  WriteBatch batch;
  for (int i = 0; i < 100; ++i) batch.put(i, Point{1, 1});
  database.write(batch);
  Range<Id> range = database.ids(Box{0, 0, 2, 2});
  Texts paged;
  for (int page = 0; page < 40; ++page) {
    auto at = range.begin();
    for (int left = 3; left > 0 && at != range.end(); --left, ++at) paged.insert(at->to_string());
  }
  EXPECT_EQ(paged, texts_of(database.ids()));
}

TEST_F(Store, ARangeOutlivesItsDatabaseAndItsFiles) {
  static_assert(std::ranges::input_range<Range<Id>>);
  database.put(1, Point{1, 1});
  database.flush();
  database.put(2, Point{1, 1});
  Range<Id> ids = database.ids(Box{0, 0, 2, 2});
  database.erase(1);
  database = Database::create(scratch.path("other"));
  Database::destroy(folder);
  EXPECT_TRUE(read_folder(folder).empty());
  EXPECT_EQ(texts_of(std::move(ids)), (Texts{"1", "2"}));
}

TEST_F(Store, HasOneWriterAndAnyNumberOfReaders) {
  database.put(1, Point{}, "{}", Durability::logged);
  EXPECT_TRUE(fails(ErrorCode::locked, folder, [&] { Database::open(folder); }));
  EXPECT_TRUE(fails(ErrorCode::locked, folder, [&] { Database::destroy(folder); }));
  Database reader = Database::open_read_only(folder);
  database.put(2, Point{});
  EXPECT_EQ(reader.count(), 1);
  EXPECT_TRUE(fails(ErrorCode::read_only, folder, [&] { reader.erase(1); }));
  database.close();
  database.close();
  EXPECT_TRUE(fails(ErrorCode::closed, folder, [&] { database.count(); }));
  EXPECT_TRUE(fails(ErrorCode::closed, folder, [&] { database.put(3, Point{}); }));
  EXPECT_EQ(Database::open(folder).count(), 2);
}

TEST_F(Store, LeavesOtherFilesAlone) {
  EXPECT_TRUE(
      fails(ErrorCode::already_exists, "a store already", [&] { Database::create(folder); }));
  std::filesystem::create_directory(scratch.path("photos"));
  const std::string photo = scratch.write("photos/000001.jpg", "mine");
  EXPECT_TRUE(fails(ErrorCode::already_exists, "000001.jpg",
                    [&] { Database::create(scratch.path("photos")); }));
  EXPECT_TRUE(fails(ErrorCode::not_found, "is not a varve store",
                    [&] { Database::open(scratch.path("photos")); }));
  EXPECT_TRUE(
      fails(ErrorCode::not_found, "it is a file", [&] { Database::open_read_only(photo); }));
  EXPECT_EQ(read_folder(scratch.path("photos")).size(), 1);

  scratch.write("store/000099.log", "mine");
  database.close();
  Database::open(folder).close();
  Database::destroy(folder);
  EXPECT_EQ(read_folder(folder), (std::map<std::string, std::string>{{"000099.log", "mine"}}));
}

TEST_F(Store, OpeningForEachPutMakesNoRunsAndNoFiles) {
  database.close();
  for (int i = 0; i < 100; ++i) Database::open(folder).put(i, Point{}, "{}", Durability::logged);
  const Stats stats = Database::open_read_only(folder).stats();
  EXPECT_EQ(stats.features, 100);
  EXPECT_EQ(stats.primary.flushes, 0);
  EXPECT_EQ(read_folder(folder).size(), 3);
}

TEST_F(Store, StaysWhereItIsWhenTheProcessChangesDirectory) {
  const std::filesystem::path before = std::filesystem::current_path();
  std::filesystem::current_path(scratch.path(""));
  database = Database::create("relative");
  std::filesystem::current_path(before);
  database.put(1, Point{});
  database.flush();
  EXPECT_EQ(Database::open_read_only(scratch.path("relative")).stats().primary.flushes, 1);
}

TEST_F(Store, StatsAreExactAfterErasing) {
  database.configure({.primary_policy = "binomial"});  // It merges its first two runs.
  EXPECT_EQ(database.stats().extent, std::nullopt);
  database.put(1, Point{1, 2});
  database.put(2, Point{3, 4});
  database.put(3, Point{50, 60});
  database.flush();
  database.erase(3);
  EXPECT_EQ(database.stats().extent, (Box{1, 2, 3, 4}));
  database.flush();
  database.wait_for_merges();

  const Stats stats = database.stats();
  EXPECT_EQ(stats.features, 2);
  EXPECT_EQ(stats.primary.runs.at(0).entries, 2);  // The tombstone has met its feature.
  EXPECT_EQ(stats.indexes.at(0).runs.at(0).entries, 2);
  EXPECT_DOUBLE_EQ(stats.indexes.at(0).write_amplification, (3.0 + 1 + 2) / (3 + 1));
  std::uint64_t bytes = 0;
  for (const auto& [name, content] : read_folder(folder)) bytes += content.size();
  EXPECT_EQ(stats.bytes, bytes);
}

TEST(Options, AreCheckedBeforeAnythingIsMade) {
  const Scratch scratch;
  for (const Options& options :
       {Options{.memory = 100}, Options{.planar = Box{0, 0, 0, 1}},
        Options{.planar = Box{0, 0, NAN, 1}}, Options{.primary_policy = "best"},
        Options{.index = {.policy = "binomial:k=-1"}}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "",
                      [&] { Database::create(scratch.path("store"), options); }));
  }
  EXPECT_FALSE(std::filesystem::exists(scratch.path("store")));
}

}  // namespace
}  // namespace varve::test
