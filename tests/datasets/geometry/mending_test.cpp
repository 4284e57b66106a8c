#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <random>

#include "datasets/geometry/antimeridian.h"
#include "datasets/geometry/rings.h"
#include "tests/datasets/loading.h"
#include "tests/support/checks.h"
#include "tests/support/oracle.h"

namespace varve::test {
namespace {

using datasets::Path;
using datasets::Rings;

OracleShape oracle_of(const Outline& outline) {
  return OracleShape::from_wkt(Geometry(outline).to_wkt());
}

bool is_inside_by_even_odd(const Rings& rings, double x, double y) {
  bool is_inside = false;
  for (const Path& ring : rings) {
    for (std::size_t i = 1; i < ring.size(); ++i) {
      const Point& a = ring[i - 1];
      const Point& b = ring[i];
      if ((a.y > y) != (b.y > y) && x < a.x + (y - a.y) * (b.x - a.x) / (b.y - a.y))
        is_inside = !is_inside;
    }
  }
  return is_inside;
}

/// A ring whose points lie between one and two times `radius` from the middle.
Path star_around(const Point& middle, double radius, std::mt19937_64& random,
                 bool is_on_grid = false) {
  Path ring;
  for (int i = 0; i < 12; ++i) {
    const double reach = radius * std::uniform_real_distribution(1.0, 2.0)(random);
    Point point{middle.x + reach * std::cos(i * std::numbers::pi / 6),
                middle.y + reach * std::sin(i * std::numbers::pi / 6)};
    ring.push_back(is_on_grid ? Point{std::round(point.x), std::round(point.y)} : point);
  }
  if (random() % 2 == 0) std::ranges::reverse(ring);
  datasets::close_ring(ring);
  return ring;
}

TEST(Mending, NestedRingsAreValidAndCoverWhatEvenOddDoes) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> place(-80, 80);
  for (int round = 0; round < 30; ++round) {
    Rings rings;
    for (const double x : {-40.0, 40.0}) {
      for (const double radius : {19.0, 8.0, 3.0, 1.0}) {
        if (random() % 4 != 0) rings.push_back(star_around({x, 0}, radius, random));
      }
    }
    std::ranges::shuffle(rings, random);
    Outline outline;
    datasets::append_polygons(outline, datasets::nest_rings(rings));
    const OracleShape nested = oracle_of(outline);
    EXPECT_TRUE(nested.is_valid());
    for (int probe = 0; probe < 100; ++probe) {
      const Point at{place(random), place(random) / 8};
      ASSERT_EQ(nested.meets({at.x, at.y, at.x, at.y}), is_inside_by_even_odd(rings, at.x, at.y));
    }
  }
}

TEST(Mending, ACutPolygonCoversTheSamePlaces) {
  std::mt19937_64 random(2);
  std::uniform_real_distribution<double> offset(-25, 25);
  for (int round = 0; round < 200; ++round) {
    const bool is_on_grid = round % 2 == 0;  // Then points and edges often lie on the antimeridian.
    const Point middle{180 + offset(random), 0};
    const Rings rings = {star_around(middle, 14, random, is_on_grid),
                         star_around(middle, 5, random, is_on_grid)};
    Outline beyond;
    datasets::append_polygon(beyond, rings);
    Outline wrapped = beyond;
    for (Point& point : wrapped.points) point.x -= point.x > 180 ? 360 : 0;
    datasets::cut_at_antimeridian(beyond);
    datasets::cut_wrapped_edges(wrapped, {[](std::size_t /*first*/) { return true; }});
    for (const Outline& outline : {beyond, wrapped}) {
      const OracleShape cut = oracle_of(outline);
      ASSERT_TRUE(cut.bounds().west >= -180 && cut.bounds().east <= 180);
      EXPECT_TRUE(is_on_grid || cut.is_valid());
      for (int probe = 0; probe < 40; ++probe) {
        const Point at{middle.x + offset(random), offset(random)};
        const double x = std::remainder(at.x, 360);
        ASSERT_EQ(cut.meets({x, at.y, x, at.y}), is_inside_by_even_odd(rings, at.x, at.y))
            << Geometry(outline).to_wkt();
      }
    }
  }
}

TEST(Mending, LinesAndPointsAreCutInTheirOrder) {
  for (const auto& [given, expected] : std::vector<std::pair<std::string, std::string>>{
           {"POINT (190 1)", "POINT (-170 1)"},
           {"LINESTRING (180 0, 190 1)", "LINESTRING (-180 0, -170 1)"},
           {"LINESTRING (170 0, 180.00000000000006 1)", "LINESTRING (170 0, 180 1)"},
           {"LINESTRING Z (170 0 0, 190 2 10, 170 4 0)",
            "MULTILINESTRING Z ((170 0 0, 180 1 5), (-180 1 5, -170 2 10, -180 3 5), (180 3 5, 170 "
            "4 0))"},
           {"LINESTRING (-200 0, 200 40)",
            "MULTILINESTRING ((160 0, 180 2), (-180 2, 180 38), (-180 38, -160 40))"},
           {"GEOMETRYCOLLECTION (POINT EMPTY, POLYGON EMPTY, POINT (-181 0))",
            "GEOMETRYCOLLECTION (POINT EMPTY, POLYGON EMPTY, POINT (179 0))"}}) {
    Outline outline = Geometry::from_wkt(given).outline();
    datasets::cut_at_antimeridian(outline);
    EXPECT_EQ(Geometry(outline).to_wkt(), expected);
  }
}

TEST(Mending, APolygonWithNoAreaIsCutLikeItsRing) {
  for (const auto& [given, expected] : std::vector<std::pair<std::string, std::string>>{
           {"POLYGON ((190 0, 200 0, 195 0, 190 0))", "POLYGON ((-170 0, -160 0, -165 0, -170 0))"},
           {"POLYGON ((170 0, 190 0, 185 0, 170 0))",
            "MULTIPOLYGON (((170 0, 180 0, 180 0, 170 0)), "
            "((-180 0, -170 0, -175 0, -180 0, -180 0, -175 0, -170 0, -180 0)), "
            "((180 0, 170 0, 170 0, 180 0)))"}}) {
    Outline outline = Geometry::from_wkt(given).outline();
    datasets::cut_at_antimeridian(outline);
    EXPECT_EQ(Geometry(outline).to_wkt(), expected);
  }
}

using Reprojecting = Loading;

TEST_F(Reprojecting, KeepsWhatAShapeCoversAtThePolesAndTheEdgeOfTheMap) {
  if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
  struct Shape {
    std::string system;
    std::string wkt;
    std::vector<Point> inside;
    std::vector<Point> outside;
  };
  const std::string square = "(-1e6 -1e6, 1e6 -1e6, 1e6 1e6, -1e6 1e6, -1e6 -1e6)";
  const std::string hole = "(-1e5 -1e5, 1e5 -1e5, 1e5 1e5, -1e5 1e5, -1e5 -1e5)";
  for (const auto& [system, wkt, inside, outside] :
       std::vector<Shape>{{"EPSG:3031",
                           "POLYGON (" + square + ")",
                           {{0, -89}, {180, -80}, {-179, -90}},
                           {{0, -70}, {0, 89}}},
                          {"EPSG:3031",
                           fmt::format("POLYGON ({},{})", square, hole),
                           {{0, -85}, {-180, -85}},
                           {{0, -89.5}, {0, -70}}},
                          // A wedge with its tip at the pole, across the antimeridian.
                          {"EPSG:3031",
                           "POLYGON ((0 0, 1e6 -1e6, -1e6 -1e6, 0 0))",
                           {{170, -85}, {-140, -89}},
                           {{0, -89}, {120, -89}}},
                          {"EPSG:3857",
                           "POLYGON ((-20037508.343 0, 20037508.343 0, 20037508.343 1e6, "
                           "-20037508.343 1e6, -20037508.343 0))",
                           {{0, 5}, {179, 5}},
                           {{0, 20}}},
                          {"EPSG:3857",
                           "POLYGON ((-19e6 0, 19e6 0, 19e6 1e6, -19e6 1e6, -19e6 0))",
                           {{0, 5}},
                           {{179, 5}}},
                          {"EPSG:3857",
                           "POLYGON ((19e6 0, 21e6 0, 21e6 1e6, 19e6 1e6, 19e6 0))",
                           {{179, 5}, {-175, 5}},
                           {{0, 5}}}}) {
    SCOPED_TRACE(wkt);
    start_again();
    load("WKT\n\"" + wkt + "\"\n", {.crs = system});
    const OracleShape shape =
        OracleShape::from_wkt(database.get("auto:1").value().geometry().to_wkt());
    EXPECT_TRUE(shape.is_valid());
    for (const Point& at : inside) EXPECT_TRUE(shape.meets({at.x, at.y, at.x, at.y})) << at.x;
    for (const Point& at : outside) EXPECT_FALSE(shape.meets({at.x, at.y, at.x, at.y})) << at.x;
  }
}

}  // namespace
}  // namespace varve::test
