#include <boost/geometry/algorithms/area.hpp>
#include <boost/geometry/geometries/point_xy.hpp>
#include <cmath>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "varve/boost_geometry.h"
#include "varve/geos.h"

namespace varve::test {
namespace {

TEST(PropertyValue, GoesInAndComesBackWithItsType) {
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  const std::string text("a\"\\\n\0é", 7);
  store.put(1, Point{1, 2},
            make_properties({{"t\"", text},
                             {"i", INT64_MIN},
                             {"u", UINT64_MAX},
                             {"r", 0.1 + 0.2},
                             {"b", true},
                             {"n", nullptr},
                             {"s", "12"},
                             {"w", PropertyValue::from_json(" 1.0e3 ")}}));
  const Feature feature = store.get(1).value();
  EXPECT_EQ(feature.property("t\"").as_text(), text);
  EXPECT_EQ(feature.property("i").as_integer(), INT64_MIN);
  EXPECT_EQ(feature.property("u").as_integer(), std::nullopt);
  EXPECT_EQ(feature.property("r").as_number(), 0.1 + 0.2);
  EXPECT_EQ(feature.property("r").as_integer(), std::nullopt);
  EXPECT_EQ(feature.property("w").as_integer(), 1000);
  for (const auto& [json, whole] : std::vector<std::pair<std::string, std::optional<std::int64_t>>>{
           {"9007199254740993.0", 9007199254740993},
           {"92233720368547758.07e2", INT64_MAX},
           {"9223372036854775808", {}},
           {"1.0000000000000000001", {}},
           {"1e-400", {}},
           {"0.1", {}},
           {"-0.0", 0},
           {"-1200e-1", -120},
           {"\"1\"", {}}})
    EXPECT_EQ(PropertyValue::from_json(json).as_integer(), whole) << json;
  EXPECT_EQ(feature.property("b").as_bool(), true);
  EXPECT_EQ(feature.property("s").as_number(), std::nullopt);
  EXPECT_TRUE(feature.property("n").is_null() && feature.property("absent").is_null());
  EXPECT_EQ(store.count({.where = {Condition::equals("b", true), Condition::equals("w", 1000),
                                   Condition::equals("t\"", text)}}),
            1);
  EXPECT_THROW(PropertyValue(std::nan("")), Error);
  EXPECT_THROW(PropertyValue("\xff"), Error);
  EXPECT_THROW(PropertyValue::from_json("1 2"), Error);
}

TEST(Geometry, IsMadeFromABoxOrFromPoints) {
  EXPECT_EQ(Geometry::from_box({170, 1, -170, 2}).to_wkt(),
            "POLYGON ((170 1, 190 1, 190 2, 170 2, 170 1))");
  EXPECT_EQ(Geometry::from_box({10, 0, 5, 0}).to_wkt(), "LINESTRING (-350 0, 5 0)");
  EXPECT_THROW(Geometry::from_box({500000, 0, 100, 10}), Error);
  EXPECT_EQ(Geometry::from_box({1, 2, 1, 3}).to_wkt(), "LINESTRING (1 2, 1 3)");
  EXPECT_EQ(Geometry::from_box({1, 2, 1, 2}).as_point(), (Point{1, 2}));
  EXPECT_EQ(
      Geometry::polygon({{0, 0}, {9, 0}, {9, 9}}, {{{2, 1}, {3, 1}, {3, 2}, {2, 1}}}).to_wkt(),
      "POLYGON ((0 0, 9 0, 9 9, 0 0), (2 1, 3 1, 3 2, 2 1))");
  EXPECT_EQ(Geometry::from_wkt("POINT EMPTY").as_point(), std::nullopt);
  EXPECT_THROW(Geometry::line({{1, 2}}), Error);
}

TEST(Adapters, BoostAndGeosGetTheSameShapeAndGiveItBack) {
  namespace bg = boost::geometry;
  using XY = bg::model::d2::point_xy<double>;
  using OpenPolygon = bg::model::polygon<XY, false, false>;
  const Geometry polygon =
      Geometry::from_wkt("POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 1 2, 2 2, 1 1))");
  EXPECT_EQ(bg::area(to_boost<bg::model::polygon<XY>>(polygon)), 15.5);
  EXPECT_EQ(bg::area(to_boost<bg::model::multi_polygon<OpenPolygon>>(polygon)), 15.5);
  EXPECT_EQ(from_boost(to_boost<OpenPolygon>(polygon)), polygon);
  EXPECT_EQ(from_boost(bg::model::box<XY>({0, 1}, {2, 3})), Geometry::from_box({0, 1, 2, 3}));
  const Geometry lines = Geometry::from_wkt("MULTILINESTRING Z ((0 0 1, 1 1 2), (2 2 3, 3 3 4))");
  using Line3 = bg::model::linestring<bg::model::point<double, 3, bg::cs::cartesian>>;
  EXPECT_EQ(from_boost(to_boost<bg::model::multi_linestring<Line3>>(lines)), lines);
  EXPECT_EQ(from_boost(to_boost<bg::model::multi_point<XY>>(Point{1, 2})).to_wkt(),
            "MULTIPOINT ((1 2))");
  EXPECT_THROW(to_boost<XY>(polygon), Error);
  EXPECT_THROW(to_boost<bg::model::multi_point<XY>>(polygon), Error);
  EXPECT_THROW(to_boost<Line3>(Geometry()), Error);

  GEOSContextHandle_t context = GEOS_init_r();
  double area = 0;
  GEOSArea_r(context, to_geos(context, polygon).get(), &area);
  EXPECT_EQ(area, 15.5);
  for (const Geometry& geometry : {polygon, lines, Geometry()})
    EXPECT_EQ(from_geos(context, to_geos(context, geometry).get()), geometry);
  GEOS_finish_r(context);
}

}  // namespace
}  // namespace varve::test
