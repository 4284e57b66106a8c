#include "varve/geometry.h"
#include <geos_c.h>

#include <bit>
#include <cmath>
#include <random>

#include "tests/support/checks.h"
#include "tests/support/oracle.h"

namespace varve {
namespace {

using test::fails;

TEST(Geometry, WktOfEveryTypeComesBackAsWritten) {
  for (const char* const wkt :
       {"POINT (1 2)", "POINT Z (1 2 3)", "POINT EMPTY", "POINT (-0 5e-324)",
        "POINT (0.30000000000000004 1e+300)", "LINESTRING (0 0, 1 1)", "LINESTRING Z (0 0, 1 1 5)",
        "LINESTRING EMPTY", "POLYGON EMPTY", "POLYGON ((0 0, 0 9, 9 0, 0 0), (1 1, 2 1, 1 2, 1 1))",
        "MULTIPOINT (EMPTY, (1 2))", "MULTILINESTRING ((0 0, 1 1), EMPTY)",
        "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)), EMPTY)", "GEOMETRYCOLLECTION EMPTY",
        "GEOMETRYCOLLECTION Z (POINT (1 2), GEOMETRYCOLLECTION Z (POINT Z (1 2 3)))"}) {
    const Geometry geometry = Geometry::from_wkt(wkt);
    EXPECT_EQ(geometry.to_wkt(), wkt);
    EXPECT_EQ(Geometry(geometry.outline()), geometry);
  }
}

TEST(Geometry, ReadsTheSpellingsOfWktAsGeosDoes) {
  for (const char* const wkt :
       {"point(1 2)", " MultiPoint ( 1 2 , +3 .5 )\n", "LINESTRING(1e1 -2.,3 4)", "POINT Z EMPTY",
        "POLYGON Z((0 0 1,1 0 1,0 1 1,0 0 1))"}) {
    EXPECT_TRUE(test::OracleShape::from_wkt(Geometry::from_wkt(wkt).to_wkt())
                    .is_same_as(test::OracleShape::from_wkt(wkt)))
        << wkt;
  }
}

TEST(Geometry, DropsMeasuresWithAWarning) {
  for (const auto& [wkt, kept] :
       {std::pair("POINT M (1 2 3)", "POINT (1 2)"), std::pair("POINTM(1 2 3)", "POINT (1 2)"),
        std::pair("POINT ZM (1 2 3 4)", "POINT Z (1 2 3)"),
        std::pair("POINT (1 2 3 4)", "POINT Z (1 2 3)"),
        std::pair("GEOMETRYCOLLECTION M (POINT (1 2 3))", "GEOMETRYCOLLECTION (POINT (1 2))")}) {
    std::string warning;
    EXPECT_EQ(Geometry::from_wkt(wkt, [&](std::string_view text) { warning = text; }).to_wkt(),
              kept);
    EXPECT_TRUE(test::has(warning, "(M)"));
  }
}

TEST(Geometry, RefusesWhatIsMalformedAndSaysWhy) {
  for (const auto& [wkt, words] : std::vector<std::pair<std::string, std::string>>{
           {"", "a geometry type"},
           {"CIRCLE (1 2)", "character 1"},
           {"POINT (1 2) junk", "the end of the text"},
           {"POINT (1)", "a number"},
           {"POINT (1-2)", "a number"},
           {"POINT (1 2, 3 4)", "')'"},
           {"POINT (1 2", "the text ends"},
           {"POINT (nan nan)", "finite"},
           {"POINT (1 2 inf)", "finite"},
           {"POINT (1e999 0)", "a number"},
           {"LINESTRING (1 2)", "at least 2"},
           {"POLYGON ((0 0, 1 1, 0 0))", "at least 4"},
           {"POLYGON ((0 0, 1 0, 1 1, 0 1))", "not closed"},
           {"POLYGON (EMPTY, (0 0, 1 0, 1 1, 0 0))", "at least 4"}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, words, [&] { Geometry::from_wkt(wkt); })) << wkt;
  }
  std::string deep;
  for (int i = 0; i < 100000; ++i) deep += "GEOMETRYCOLLECTION(";
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "nesting", [&] { Geometry::from_wkt(deep); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "finite", [] { return Geometry(Point{NAN, 0}); }));
}

TEST(Geometry, RefusesAnOutlineThatDoesNotAddUp) {
  using enum GeometryType;
  for (const Outline& outline :
       {Outline{{{point, 1}}, {}}, Outline{{}, {{1, 2}}}, Outline{{{multi_point, 1}}, {}},
        Outline{{{point, 0}, {point, 0}}, {}}, Outline{{{multi_polygon, 1}, {point, 0}}, {}},
        Outline{{{none, 0}}, {}}, Outline{{{point, 2}}, {{1, 2}, {3, 4}}}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "", [&] { return Geometry(outline); }));
  }
}

TEST(Geometry, KeepsEveryCoordinateBitForBit) {
  std::mt19937_64 random(1);
  const auto any = [&](int kind) {
    if (kind == 0)
      return static_cast<double>(static_cast<std::int64_t>(random() % 7200000001) - 3600000000) /
             1e7;
    if (kind == 1) return std::uniform_real_distribution<double>(-180, 180)(random);
    const auto value = std::bit_cast<double>(random());
    return std::isfinite(value) ? value : -0.0;
  };
  for (int i = 0; i < 30000; ++i) {
    const Outline line{{{GeometryType::line_string, 2}},
                       {{any(i % 3), any(i % 3)}, {any(i % 3), any(0), any(2)}}};
    const Geometry geometry(line);
    ASSERT_EQ(geometry.outline(), line);
    ASSERT_EQ(Geometry::from_wkt(geometry.to_wkt()), geometry);
  }
  EXPECT_TRUE(std::signbit(Geometry(Point{-0.0, 0}).outline().points.at(0).x));
}

std::string wkb_by_geos(const std::string& wkt, int flavor, int byte_order) {
  GEOSContextHandle_t context = GEOS_init_r();
  GEOSWKBWriter* const writer = GEOSWKBWriter_create_r(context);
  GEOSWKBWriter_setOutputDimension_r(context, writer, 3);
  GEOSWKBWriter_setFlavor_r(context, writer, flavor);
  GEOSWKBWriter_setByteOrder_r(context, writer, byte_order);
  GEOSGeometry* const shape = GEOSGeomFromWKT_r(context, wkt.c_str());
  std::size_t size = 0;
  unsigned char* const bytes = GEOSWKBWriter_write_r(context, writer, shape, &size);
  std::string wkb(bytes, bytes + size);
  GEOSFree_r(context, bytes);
  GEOSGeom_destroy_r(context, shape);
  GEOSWKBWriter_destroy_r(context, writer);
  GEOS_finish_r(context);
  return wkb;
}

TEST(Geometry, WkbIsWhatGeosWrites) {
  for (const std::string wkt :
       {"POINT (1 2)", "POINT Z (1 2 3)", "LINESTRING EMPTY", "MULTIPOINT Z ((1 2 3), (4 5 6))",
        "MULTIPOLYGON (((0 0, 9 0, 9 9, 0 0), (2 1, 3 1, 3 2, 2 1)))",
        "GEOMETRYCOLLECTION (POINT EMPTY, MULTILINESTRING ((0.1 0.2, 3 4)))"}) {
    const Geometry geometry = Geometry::from_wkt(wkt);
    const std::string wkb = geometry.to_wkb();
    EXPECT_EQ(wkb, wkb_by_geos(wkt, GEOS_WKB_ISO, GEOS_WKB_NDR)) << wkt;
    EXPECT_EQ(Geometry::from_wkb(wkb), geometry);
    EXPECT_EQ(Geometry::from_wkb(wkb_by_geos(wkt, GEOS_WKB_EXTENDED, GEOS_WKB_XDR)), geometry);
    for (std::size_t size = 1; size < wkb.size(); ++size)
      EXPECT_THROW(Geometry::from_wkb(wkb.substr(0, size)), Error);
    EXPECT_THROW(Geometry::from_wkb(wkb + '\0'), Error);
  }
  EXPECT_EQ(Geometry::from_wkb(Geometry().to_wkb()), Geometry());
}

TEST(Geometry, KnowsItsTypeAndBounds) {
  const Geometry lines = Geometry::from_wkt("MULTILINESTRING ((3 -1, 4 0), (-2 7, 0 0))");
  EXPECT_EQ(lines.type(), GeometryType::multi_line_string);
  EXPECT_EQ(lines.bounds(), (Box{-2, -1, 4, 7}));
  EXPECT_EQ(Geometry().type(), GeometryType::none);
  EXPECT_EQ(Geometry().to_wkt(), "");
  EXPECT_EQ(Geometry::from_wkt("POLYGON EMPTY").bounds(), std::nullopt);
}

}  // namespace
}  // namespace varve
