#include <fmt/core.h>

#include <cmath>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Documents = Loading;
using Lines = std::vector<std::string>;

std::string placemark(std::string_view content) {
  return fmt::format("<kml><Placemark>{}</Placemark></kml>", content);
}

TEST_F(Documents, KmlHasEachKindOfGeometry) {
  const std::string point = "<Point><coordinates>1,2</coordinates></Point>";
  const auto ring = [](std::string_view boundary, std::string_view coordinates) {
    return fmt::format("<{0}><LinearRing><coordinates>{1}</coordinates></LinearRing></{0}>",
                       boundary, coordinates);
  };
  for (const auto& [kml, wkt] : std::vector<std::pair<std::string, std::string>>{
           {"", ""},
           {"<Point><coordinates>\n 1 , 2, </coordinates></Point>", "POINT (1 2)"},
           {"<LineString><coordinates>1,2,3, 4,5,6\n+7,8e0,9</coordinates></LineString>",
            "LINESTRING Z (1 2 3, 4 5 6, 7 8 9)"},
           {fmt::format("<MultiGeometry>{0}{0}</MultiGeometry>", point),
            "MULTIPOINT ((1 2), (1 2))"},
           {fmt::format("<MultiGeometry><MultiGeometry>{0}</MultiGeometry>{0}</MultiGeometry>",
                        point),
            "GEOMETRYCOLLECTION (MULTIPOINT ((1 2)), POINT (1 2))"},
           {"<Polygon>" + ring("innerBoundaryIs", "2,1 3,1 3,2 2,1") +
                ring("outerBoundaryIs", "0,0 9,0 9,9") + "</Polygon>",
            "POLYGON ((0 0, 9 0, 9 9, 0 0), (2 1, 3 1, 3 2, 2 1))"},
           {"<gx:MultiTrack><gx:Track><gx:coord>1 2</gx:coord><gx:coord>3 "
            "4</gx:coord></gx:Track></gx:MultiTrack>",
            "MULTILINESTRING ((1 2, 3 4))"},
           {"<Model><Location><longitude>1</longitude><latitude>2</latitude></Location></Model>",
            "POINT (1 2)"},
           {"<LatLonBox><west>179</west><east>-179</east><south>1</south><north>2</north></"
            "LatLonBox>",
            "POLYGON ((179 1, 181 1, 181 2, 179 2, 179 1))"}}) {
    start_again();
    load(placemark(kml));
    EXPECT_EQ(contents(), Lines{wkt + " {}"});
  }
}

TEST_F(Documents, KmlKeepsTheTypesOfItsSchemaAndThePathsOfItsFolders) {
  const IngestReport report = load(
      "\n\n"
      R"(<?xml version="1.0" encoding="ISO-8859-1"?><k:kml><k:Document><k:name>Map</k:name>
    <Schema id="s"><SimpleField name="n" type="int"/><SimpleField name="b" type="bool"/>
      <SimpleField name="z" type="string"/></Schema><NetworkLink><Link><href>b.kml</href></Link></NetworkLink>
    <Placemark id="p"><description>a <b>bold</b></description><visibility>0</visibility></Placemark>
    <Folder><name>Europe</name><Folder><name>Caf)"
      "\xe9"
      R"(s</name><Placemark><ExtendedData>
      <SchemaData schemaUrl="#s"><SimpleData name="n">5221366315540807681</SimpleData>
      <SimpleData name="b">1</SimpleData><SimpleData name="z">01067</SimpleData></SchemaData>
      <my:source_layer>own</my:source_layer></ExtendedData></Placemark></Folder></Folder></k:Document></k:kml>)");
  EXPECT_EQ(contents(),
            (Lines{R"( {"description":"a bold","visibility":0,"id":"p","source_layer":"Map"})",
                   R"( {"n":5221366315540807681,"b":true,"z":"01067","source_layer":"own",)"
                   R"("source_layer_2":"Europe/Cafés"})"}));
  EXPECT_TRUE(has(report.warnings.at(0), "network links are not followed"));
  EXPECT_EQ(ingest(database, scratch.path("input"), {.layer = "Cafés"}).inserted, 1);
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "`layer` may be 'Europe/Cafés', 'Map'",
                    [&] { ingest(database, scratch.path("input"), {.layer = "Caf"}); }));
}

TEST_F(Documents, AMalformedFeatureIsNamedOrSkipped) {
  const std::string topology = R"({"type":"Topology","arcs":[[[0,0],[1,1]]],"objects":{"a":)";
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {placemark("<Point><coordinates>7.4 43.7</coordinates></Point>"),
            "input:1: feature 1: '7.4 43.7' is not"},
           {placemark("<gx:Track><gx:coord>7,4 43,7 0</gx:coord></gx:Track>"), "decimal comma"},
           {R"(<gpx><wpt lat="43,7" lon="7,4"/></gpx>)", R"(lat="43,7" has a decimal comma)"},
           {"<gpx><trk><trkseg>\n<trkpt lat='1'/></trkseg></trk></gpx>",
            R"(on line 2, lon="" is not a number)"},
           {topology + R"({"type":"LineString","arcs":[-2]}}})", "there is no arc -2"},
           {topology + R"({"type":"Polygon","arcs":[0]}}})", "expected a list of arcs"},
           {R"({"features":[{"attributes":{},"geometry":{"paths":[[[1]]]}}]})",
            "expected a number"},
           {R"({"features":[{"attributes":{},"geometry":{"curvePaths":[[{"c":[]}]]}}]})",
            "is malformed"}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, words, [&] { load(text); })) << text;
    EXPECT_EQ(load(text, {.skip_invalid = true}).skipped.at("invalid"), 1);
  }
  std::string deep = "<kml>";
  for (int i = 0; i < 100000; ++i) deep += "<MultiGeometry>";
  EXPECT_TRUE(fails(ErrorCode::limit_exceeded, "nest deeper", [&] { load(deep); }));
}

TEST_F(Documents, GpxInventsNoHeightAndLosesNoSegment) {
  const IngestReport report = load(R"(<gpx><metadata><name>m</name></metadata>
    <rte><name>007</name><number>7</number><link href="h"><text>t</text></link>
      <rtept lat="1" lon="2"/><rtept lat="3" lon="4"><ele>5</ele></rtept></rte>
    <trk><trkseg/><trkseg><trkpt lat="1" lon="2"/></trkseg>
      <trkseg><trkpt lat="3" lon="4"/><trkpt lat="5" lon="6"/></trkseg></trk></gpx>)");
  EXPECT_TRUE(has(features().at(0),
                  R"([[2,1],[4,3,5]]},"properties":{"name":"007","number":7,)"
                  R"("link1_href":"h","link1_text":"t","source_layer":"routes"})"));
  EXPECT_EQ(contents().at(1),
            R"(MULTILINESTRING ((2 1, 2 1), (4 3, 6 5)) {"source_layer":"tracks"})");
  EXPECT_TRUE(has(report.warnings.at(0), "a segment of one point"));
  EXPECT_EQ(ingest(database, scratch.path("input"), {.layer = "waypoints"}).inserted, 0);
}

TEST_F(Documents, AGpxRouteTakesTheShortWayAcrossTheAntimeridian) {
  load(R"(<gpx><rte><rtept lat="0" lon="179"/><rtept lat="2" lon="-179"/></rte></gpx>)");
  EXPECT_TRUE(has(contents().at(0), "MULTILINESTRING ((179 0, 180 1), (-180 1, -179 2))"));
}

TEST_F(Documents, TopoJsonJoinsQuantizedArcsAndAsksWhichObject) {
  const std::string text = R"({"objects":{"a":{"type":"Polygon","arcs":[[0,-2]]},
    "b":{"type":"MultiPoint","coordinates":[[2,2],[4,2]]}},
    "arcs":[[[0,0],[4,0],[0,4]],[[0,0],[0,4],[4,0]]],
    "transform":{"scale":[0.5,0.25],"translate":[10,50]},"type":"Topology"})";
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "`layer`: 'a', 'b'", [&] { load(text); }));
  load(text, {.all_layers = true});
  EXPECT_EQ(contents(),
            (Lines{R"(POLYGON ((10 50, 12 50, 12 51, 10 51, 10 50)) {"source_layer":"a"})",
                   R"(MULTIPOINT ((11 50.5), (12 50.5)) {"source_layer":"b"})"}));
}

TEST_F(Documents, EsriJsonHasDatesMeasuresAndItsHeaderLast) {
  const IngestReport report = load(R"({"features":[
    {"geometry":{"paths":[[[1,2,9],[3,4,9]]]},"attributes":{"d":1577934245250,"n":5221366315540807681}},
    {"geometry":{"x":"NaN","y":"NaN"},"attributes":{"d":-86400000}},{"attributes":{"d":null}}],
    "fields":[{"name":"d","type":"esriFieldTypeDate"}],"hasM":true,"exceededTransferLimit":true})");
  EXPECT_EQ(
      contents(),
      (Lines{R"(LINESTRING (1 2, 3 4) {"d":"2020-01-02T03:04:05.250Z","n":5221366315540807681})",
             R"( {"d":"1969-12-31T00:00:00Z"})", R"( {"d":null})"}));
  EXPECT_TRUE(has(report.warnings.at(0), "it returned 3 features and has more"));
  EXPECT_TRUE(has(report.warnings.at(1), "measures (M) were dropped"));

  start_again();
  load(R"({"transform":{"originPosition":"upperLeft","scale":[0.5,0.5],"translate":[10,50]},
    "features":[{"attributes":{},"geometry":{"paths":[[[2,2],[2,4]]]}}]})");
  EXPECT_EQ(contents(), Lines{"LINESTRING (11 49, 12 47) {}"});
}

TEST_F(Documents, EsriCurvesFollowTheirEquations) {
  const auto points_of = [&](std::string_view curve) {
    start_again();
    load(fmt::format(
        R"({{"features":[{{"attributes":{{}},"geometry":{{"curvePaths":[[[2,0],{}]]}}}}]}})",
        curve));
    return database.get("auto:1").value().geometry().outline().points;
  };
  for (const Point& point :
       points_of(R"({"a":[[0,2],[0,0],0,1]})")) {  // Three quarters, clockwise.
    EXPECT_NEAR(std::hypot(point.x, point.y), 2, 1e-12);
    EXPECT_FALSE(point.x > 1e-9 && point.y > 1e-9);
  }
  const std::vector<Point> ellipse = points_of(R"({"a":[[2,0],[0,0],0,0,0,2,0.5]})");
  EXPECT_GE(ellipse.size(), 91);
  for (const Point& point : ellipse) EXPECT_NEAR(std::hypot(point.x / 2, point.y), 1, 1e-12);
  const std::vector<Point> bezier = points_of(R"({"b":[[5,0],[3,4],[4,4]]})");
  EXPECT_EQ(bezier.at(bezier.size() / 2), (Point{3.5, 3}));
}

TEST_F(Documents, AServersErrorIsShownAndACutPageCounted) {
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {R"({"error":{"code":400,"message":"Bad","details":["No such\nfield"]}})",
            "400: Bad: No such field"},
           {R"({"type":"about:blank","title":"Gone","status":410})", "Gone: 410"},
           {R"({"code":"NotFound","description":"No collection"})", "NotFound: No collection"},
           {R"(<ows:ExceptionReport><ows:Exception exceptionCode="X"><ows:ExceptionText>No layer
               </ows:ExceptionText></ows:Exception></ows:ExceptionReport>)",
            "X: No layer"},
           {"<!DOCTYPE html><html><head><title>Sign in</title><br>",
            "a web page called 'Sign in'"}}) {
    for (const bool skips : {false, true})
      EXPECT_TRUE(
          fails(ErrorCode::invalid_input, words, [&] { load(text, {.skip_invalid = skips}); }));
  }
  const auto warnings_with = [&](std::string_view members) {
    return load(fmt::format(R"({{"type":"FeatureCollection","features":[{}],{}}})",
                            R"({"type":"Feature","geometry":null})", members))
        .warnings;
  };
  EXPECT_TRUE(has(warnings_with(R"("numberMatched":7)").at(0), "1 of 7 matches"));
  EXPECT_TRUE(has(warnings_with(R"("links":[{"rel":"next"}])").at(0), "1 feature and has more"));
  EXPECT_EQ(warnings_with(R"("totalFeatures":1,"exceededTransferLimit":false)"), Lines());
}

/// The countries go through the KML writer of GDAL.
TEST_F(Documents, KmzOfRealShapesEqualsItsSource) {
  const std::filesystem::path countries = data_path("geojson/ne_110m_admin_0_countries.geojson");
  if (VARVE_WITH_GDAL == 0 || !std::filesystem::exists(countries))
    GTEST_SKIP() << "no GDAL or data";
  ingest(database, countries);
  std::vector<Geometry> expected;
  for (const Feature& feature : database.query()) expected.push_back(feature.geometry());
  output_of(scratch,
            fmt::format("ogr2ogr -f KML doc.kml '{}' && zip -q a.kmz doc.kml", countries.string()));
  start_again();
  EXPECT_EQ(ingest(database, scratch.path("a.kmz")).warnings, Lines());
  ASSERT_EQ(database.count(), expected.size());
  auto next = expected.begin();
  for (const Feature& feature : database.query()) {
    const Outline found = feature.geometry().outline();
    const Outline wanted = (next++)->outline();
    ASSERT_EQ(found.parts, wanted.parts);
    for (std::size_t i = 0; i < found.points.size(); ++i)
      ASSERT_LT(std::hypot(found.points[i].x - wanted.points[i].x,
                           found.points[i].y - wanted.points[i].y),
                1e-9);
  }
}

}  // namespace
}  // namespace varve::test
