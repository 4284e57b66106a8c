#include <fmt/core.h>

#include <cmath>

#include "datasets/output/map_background.h"
#include "datasets/output/map_grid.h"
#include "tests/datasets/loading.h"
#include "tests/support/checks.h"
#include "varve/export.h"

// What goes into a map. map_page_test.cpp opens maps in a browser.

namespace varve::test {
namespace {

class MapContents : public Loading {
 protected:
  std::string page_of(const Query& query = {}, const ExportOptions& options = {}) const {
    export_features(database, query, page, options);
    return read_file(page);
  }

  static std::string between(const std::string& text, std::string_view from, std::string_view to) {
    const std::size_t start = text.find(from) + from.size();
    return text.substr(start, text.find(to, start) - start);
  }

  std::string background(const Query& query) const {
    return between(page_of(query), R"("background":)", "}</script>");
  }

  bool credits_osm(const Query& query = {}, const ExportOptions& options = {}) const {
    return between(page_of(query, options), R"("hasOsm":)", ",") == "true";
  }

  void put(const Id& id, std::string_view wkt, std::string_view properties = "{}") {
    database.put(id, Geometry::from_wkt(wkt), properties);
  }

  std::string page = scratch.path("map.html");
  Query cafes{.where = {{"amenity", "cafe"}}};
};

TEST_F(MapContents, HoldsLeafletsNoticeAndNamesNoOtherFile) {
  const std::string text = page_of();
  EXPECT_TRUE(has(text, read_file(source_path("LICENSE.leaflet"))));
  EXPECT_TRUE(has(text, "default-src 'none'"));
  for (const std::string_view reference : {"sourceMappingURL", ".png\"", "data:image", ":url("})
    EXPECT_FALSE(has(text, reference)) << reference;
}

TEST_F(MapContents, SaysWhatWasAsked) {
  put("park", "POINT(0 0)");
  const auto question = [&](const Query& query) {
    return between(page_of(query), R"("question":")", "\"");
  };
  EXPECT_EQ(question({}), "All features of the store");
  EXPECT_EQ(question({.near = Point{7.42, 43.73}, .radius = 500, .where = {{"a", "b"}, {"name"}}}),
            "Features with a = b and any name within 500 m of 7.42, 43.73");
  EXPECT_EQ(question({.near = Point{1, 2}, .nearest = 1, .types = {GeometryKind::line}}),
            "The line nearest to 1, 2");
  EXPECT_EQ(question({.radius = 1500, .nearest = 3, .geometry_of = "park"}),
            "The 3 features nearest to feature park, within 1.5 km");
  EXPECT_EQ(question({.window = Box{1, 2, 3, 4}, .predicate = Predicate::within, .limit = 9}),
            "Features that lie within the box 1, 2, 3, 4 (at most 9)");
  EXPECT_EQ(question({.geometry = Point{0, 0}, .near = Point{1, 2}, .filter = "a = 1"}),
            "Features where a = 1 by distance from 1, 2 that meet the given shape");
  export_join(database.snapshot(), database.query(), {.predicate = Predicate::contains}, page);
  EXPECT_TRUE(has(read_file(page), "Each input feature, joined to features that contain it"));
}

TEST_F(MapContents, OpensOnThePlaceIfAResultReachesFarBeyondIt) {
  put("ferry", "LINESTRING(0 0,40 10)");
  EXPECT_TRUE(has(page_of({.window = Box{-1, -1, 1, 1}}),
                  R"("opening":[-1,-1,1,1],"everything":[-1,-1,40,10])"));
  EXPECT_TRUE(has(page_of({.window = Box{-180, -90, 180, 90}}), R"("opening":[0,0,40,10])"));
  put("ferry", "MULTIPOINT((179 1),(-178 2))");
  EXPECT_TRUE(has(page_of(), R"("opening":[179,1,182,2])"));
}

TEST_F(MapContents, CreditsOpenStreetMapForItsDataAlone) {
  put("r1", "POINT(0 0)", R"({"name":"Room 1"})");
  put(7, "POINT(0 0)", R"({"amenity":"cafe"})");
  EXPECT_FALSE(credits_osm());
  put("w1", "LINESTRING(-1 0,1 0)", R"({"highway":"primary"})");
  EXPECT_TRUE(credits_osm(cafes));
  EXPECT_FALSE(credits_osm(cafes, {.background = false}));
  EXPECT_TRUE(credits_osm({.where = {{"highway"}}, .columns = std::vector<std::string>()},
                          {.background = false}));
  EXPECT_TRUE(credits_osm({.where = cafes.where, .geometry_of = "w1"}, {.background = false}));
  export_join(database.snapshot(), database.query(cafes), {.where = {{"highway"}}}, page,
              {.background = false});
  EXPECT_TRUE(has(read_file(page), R"("hasOsm":true)"));

  start_again();
  put("way/1", "POINT(0 0)");
  EXPECT_TRUE(credits_osm());
}

TEST_F(MapContents, TheBackgroundHasNearbyShapesAndNothingElseOfThem) {
  put("cafe", "POINT(0 0)", R"({"amenity":"cafe"})");
  put("far", "POLYGON((5 5,6 5,6 6,5 5))");
  EXPECT_EQ(background(cafes), "null");
  put("secret", "LINESTRING(-1 0,0 0,1 0)", R"({"owner":"secret"})");
  EXPECT_TRUE(
      has(background(cafes), "\"isWhole\":true,\"layers\":{\n\"line\":[[[0,16384,32768,0]]]}"));
  EXPECT_FALSE(has(page_of(cafes), "secret"));
  EXPECT_EQ(background({}), "null");  // No result is drawn twice.
  put("w1", "LINESTRING(-1 0,1 0)", R"({"natural":"coastline"})");
  EXPECT_TRUE(has(background({}), R"("coast":)"));  // But the sea needs it.

  database.close();
  const std::string command = "varve query store --where amenity=cafe --format html";
  EXPECT_FALSE(has(output_of(scratch, command), R"("background":null)"));
  EXPECT_TRUE(has(output_of(scratch, command + " --no-background"), R"("background":null)"));
}

TEST_F(MapContents, TheLeastImportantGoFirstWhenTheBudgetIsSpent) {
  put("n1", "POINT(0 0)", R"({"amenity":"cafe"})");
  WriteBatch batch;
  for (int row = 0; row < 400; ++row) {
    std::vector<Point> zigzag(500);
    for (double x = 0; Point& point : zigzag) {
      point = {x * 1e-5, row * 1e-5 + std::fmod(x, 2) * 1e-4};
      ++x;
    }
    batch.put(fmt::format("w{}", row), Geometry::line(zigzag), R"({"highway":"footway"})");
  }
  database.write(batch);
  put("w999", "LINESTRING(-0.006 -0.004,-0.006 -0.0039)", R"({"highway":"residential"})");
  const std::string json = background(cafes);
  EXPECT_TRUE(has(json.substr(0, 200), R"("isWhole":false)"));
  EXPECT_NE(json.find(R"("street":)"), std::string::npos);
  EXPECT_NEAR(static_cast<double>(json.size()), datasets::output::max_background_bytes, 5000);
}

TEST_F(MapContents, ACrowdedRegionGivesItsLargeAreasAndMainRoads) {
  WriteBatch batch;
  for (int row = 0; row < 510; ++row) {
    for (int column = 0; column < 510; ++column)
      batch.put(row * 510 + column, Point{column * 1e-3, row * 1e-3});
  }
  database.write(batch);
  put("a", "POINT(0 0)", R"({"amenity":"cafe"})");
  put("b", "POINT(0.5 0.5)", R"({"amenity":"cafe"})");
  put("field", "POLYGON((0.4 0.4,0.5 0.4,0.5 0.5,0.4 0.4))");
  put("in the middle", "LINESTRING(0.25 0.25,0.251 0.25)");
  std::string json = background(cafes);
  for (const std::string_view member : {R"("isWhole":false)", R"("area":)", R"("line":)"})
    EXPECT_TRUE(has(json, member));

  put("w1", "LINESTRING(0.1 0.1,0.101 0.1)", R"({"highway":"primary"})");
  put("w2", "LINESTRING(0.1 0.1,0.101 0.1)", R"({"highway":"footway"})");
  put("w3", "POLYGON((0 0.4,0.1 0.4,0.1 0.5,0 0.4))", R"({"natural":"water"})");
  json = background(cafes);
  EXPECT_TRUE(has(json, R"("highway":)"));
  EXPECT_TRUE(has(json, R"("water":)"));
  EXPECT_FALSE(has(json, R"("path":)"));
}

TEST_F(MapContents, TakesTheLargestCoordinatesOfAPlanarStore) {
  start_again({.planar = Box{0, 0, 1, 1}});
  put("a", "POINT(0 0)", R"({"amenity":"cafe"})");
  put("line", "LINESTRING(-1e150 0,1e150 0)");
  EXPECT_TRUE(has(background(cafes), "[[[0,16384,32768,0]]]"));
  put("b", "POINT(1e150 -1e150)", R"({"amenity":"cafe"})");
  EXPECT_TRUE(has(page_of(cafes), R"("opening":[0,-1e+150,1e+150,0])"));
}

TEST(MapGrid, ClipsAndSimplifies) {
  const auto paths = [](std::string_view wkt, GeometryKind kind) {
    const datasets::output::MapGrid grid({0, 0, 32768, 32768}, true);
    return grid.paths_of(Geometry::from_wkt(wkt).outline(), kind, 2);
  };
  EXPECT_EQ(paths("LINESTRING(0 0,50 1,100 0,100 50)", GeometryKind::line), "[0,0,100,0,0,50]");
  EXPECT_EQ(paths("LINESTRING(10 10,-10 10,-10 90,10 90)", GeometryKind::line),
            "[10,10,-10,0],[0,90,10,0]");
  EXPECT_EQ(paths("POLYGON((10 10,10 90,-10 90,-10 10,10 10))", GeometryKind::polygon),
            "[10,10,0,80,-10,0,0,-80]");
  EXPECT_EQ(paths("POLYGON((5 5,6 5,6 6,5 5))", GeometryKind::polygon), "");
  const std::string_view mixed =
      "GEOMETRYCOLLECTION(POLYGON((0 0,9 0,9 9,0 0)),LINESTRING(1 1,8 1),POINT(3 4),POINT(-1 0))";
  EXPECT_EQ(paths(mixed, GeometryKind::point), "[3,4]");
  EXPECT_EQ(paths(mixed, GeometryKind::line), "[1,1,7,0]");
}

}  // namespace
}  // namespace varve::test
