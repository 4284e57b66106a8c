// Types, columns, stored shapes, counts of tags, and erasing by query.

#include <fmt/format.h>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

using Texts = std::multiset<std::string>;
using Counts = std::vector<TagCount>;

class Everyday : public testing::Test {
 protected:
  Everyday() {
    const auto put = [&](const char* id, const char* wkt, const char* properties) {
      database.put(id, Geometry::from_wkt(wkt), properties);
    };
    put("district", "POLYGON ((0 0, 4 0, 0 4, 0 0))", R"({"name":"D","level":8})");
    put("in", "MULTIPOINT (1 1)", R"({ "name" : "I", "a":null, "name":"again", "l\u0065vel":"8"})");
    put("out", "POINT (3 3)", R"({"name":null,"name":"hidden"})");
    put("road", "LINESTRING (1 1, 9 9)", R"({"name":"D"})");
    put("both", "GEOMETRYCOLLECTION (POINT (8 8))", "null");
    database.put("nowhere", Geometry());
  }

  Database database = create_in(std::make_shared<MemoryFileSystem>());
};

TEST_F(Everyday, TypesAreSingleOrMultiple) {
  using enum GeometryKind;
  EXPECT_EQ(texts_of(database.ids({.types = {point}})), (Texts{"in", "out"}));
  EXPECT_EQ(database.count({.window = Box{0, 0, 9, 9}, .types = {line, polygon}}), 2);
  EXPECT_EQ(database.count({.where = {{"name", "D"}}, .types = {line}}), 1);
}

TEST_F(Everyday, ColumnsComeInTheirOrderAndHideNothingFromConditions) {
  const Query query{.filter = "name = 'I'", .columns = {{"level", "absent", "a", "level"}}};
  EXPECT_EQ(database.query(query).begin()->properties(), R"({"l\u0065vel":"8","a":null})");
  EXPECT_EQ(database.query({.columns = std::vector<std::string>()}).begin()->properties(), "{}");
}

TEST_F(Everyday, AStoredGeometryIsAShape) {
  EXPECT_EQ(texts_of(database.ids({.geometry_of = "district"})), (Texts{"district", "in", "road"}));
  EXPECT_EQ(texts_of(database.ids({.predicate = Predicate::crosses, .geometry_of = "district"})),
            Texts{"road"});
  EXPECT_TRUE(fails(ErrorCode::not_found, "'x'", [&] { database.count({.geometry_of = "x"}); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "no geometry",
                    [&] { database.count({.geometry_of = "nowhere"}); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "in place of",
                    [&] { database.count({.window = Box{}, .geometry_of = "in"}); }));
}

TEST_F(Everyday, TagsCountAsConditionsMatch) {
  for (const bool has_postings : {true, false}) {
    database.configure({.tag_index = has_postings});
    EXPECT_EQ(database.tags(), (Counts{{"name", 3}, {"level", 2}}));
    EXPECT_EQ(database.tag_values("name"), (Counts{{"D", 2}, {"I", 1}}));
    EXPECT_EQ(database.tag_values("level"), (Counts{{"8", 2}}));
    EXPECT_EQ(database.tag_values("name", {.window = Box{5, 5, 9, 9}}), (Counts{{"D", 1}}));
    EXPECT_EQ(database.tag_values("name", {.near = Point{3, 3.1}, .nearest = 1}),
              (Counts{{"D", 1}}));
    EXPECT_EQ(database.tag_values("level", {.near = Point{9, 9}, .nearest = 1}), Counts());
  }
}

TEST(Tags, FromThePostingsEqualThoseOfAScanUnderEveryMode) {
  for (const Options& options : primary_modes()) {
    Database database = create_in(std::make_shared<MemoryFileSystem>(), options);
    History history(8, 400);
    Model model;
    for (int i = 0; i < 12; ++i) database.write(history.batch(model, 60), Durability::logged);
    for (const bool is_compacted : {false, true}) {
      if (is_compacted) database.compact();
      const Query scan{.filter = "TRUE"};
      EXPECT_EQ(database.tags(), database.tags(scan)) << options.primary_policy;
      for (const char* const key : {"colour", "write", "pad"})
        EXPECT_EQ(database.tag_values(key), database.tag_values(key, scan))
            << options.primary_policy;
      EXPECT_EQ(database.tags().at(0).count, database.count());
    }
  }
}

TEST_F(Everyday, ErasingByQueryNeedsACondition) {
  for (const Query& all :
       {Query(), Query{.limit = 1}, Query{.near = Point{}}, Query{.ids = IdRange()}})
    EXPECT_TRUE(
        fails(ErrorCode::invalid_argument, "no condition", [&] { database.erase_matching(all); }));
  EXPECT_EQ(database.erase_matching({.filter = "name = 'D'", .types = {GeometryKind::line}}), 1);
  EXPECT_EQ(database.erase_matching({.where = {{"absent"}}}), 0);
  EXPECT_EQ(database.erase_matching({.geometry_of = "district"}), 2);
  EXPECT_EQ(texts_of(database.ids()), (Texts{"both", "nowhere", "out"}));
}

}  // namespace
}  // namespace varve::test
