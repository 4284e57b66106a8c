// Small files after faults that users have reported against other tools.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

struct FileCase {
  std::string file;
  std::vector<std::string> features;  // As WKT and properties, in order.
  std::string warning = {};
  IngestOptions options = {};
};

class OrdinaryFiles : public Loading {
 protected:
  IngestReport load_case(const std::string& file, const IngestOptions& options = {}) {
    start_again();
    return ingest(database, source_path("tests/cases/files/" + file), options);
  }

  void check(const std::vector<FileCase>& cases) {
    for (const auto& [file, expected, warning, options] : cases) {
      SCOPED_TRACE(file);
      const IngestReport report = load_case(file, options);
      EXPECT_EQ(contents(), expected);
      EXPECT_EQ(report.warnings.size(), warning.empty() ? 0 : 1);
      EXPECT_TRUE(has(fmt::format("{}", fmt::join(report.warnings, "\n")), warning));
    }
  }

  std::uint64_t count_at(double x, double y) const { return database.count(Box{x, y, x, y}); }
};

TEST_F(OrdinaryFiles, KmlAndGpx) {
  const std::string walk = R"(LINESTRING Z (10 50 0, 10.1 50.1 0) {"Name":"Walk")";
  const std::string run = R"(MULTILINESTRING Z ((10 50 300, 10.1 50.1 310)) {"name":"Run")";
  check({
      {"track-no-times.kml", {walk + "}"}},
      {"track-empty-coord.kml",
       {walk + R"(,"begin":"2020-01-01T00:00:00Z","end":"2020-01-01T00:02:00Z"})"}},
      {"track-one-point.kml",
       {R"(LINESTRING Z (10 50 0, 10 50 0) {"Name":"Walk","begin":"2020-01-01T00:00:00Z",)"
        R"("end":"2020-01-01T00:00:00Z"})"},
       "a segment of one point"},
      {"data-names.kml",
       {R"(POINT (10 50) {"Name":"Shop","Адрес":"1 Main St","Город":"Atown","Año":"1999",)"
        R"("end":"north gate","name":"branch 7"})"}},
      {"holes.kml",
       {R"(POLYGON ((0 0, 9 0, 9 9, 0 9, 0 0), (1 1, 2 1, 2 2, 1 1), (5 5, 6 5, 6 6, 5 5)) {"Name":"P"})"}},
      {"no-document.kml", {R"(POINT (10 50) {"Name":"A"})", R"(POINT (11 51) {"Name":"B"})"}},
      {"folders.kml",
       {R"(POINT (10 50) {"Name":"A","source_layer":"Cafes"})",
        R"(POINT (11 51) {"Name":"B","source_layer":"Parks"})"}},
      {"folders.kml", {R"(POINT (11 51) {"Name":"B"})"}, "", {.layer = "Parks"}},
      {"hike.gpx",
       {R"(POINT Z (10 50 3) {"ele":3,"name":"Hut","source_layer":"waypoints"})",
        run + R"(,"source_layer":"tracks"})"}},
      {"run.gpx", {run + "}"}},
      {"run.gpx",
       {R"(POINT Z (10 50 300) {"track_fid":0,"track_seg_id":0,"track_seg_point_id":0,"ele":300,)"
        R"("time":"2020-01-01T10:00:00Z","gpxtpx_hr":120})",
        R"(POINT Z (10.1 50.1 310) {"track_fid":0,"track_seg_id":0,"track_seg_point_id":1,)"
        R"("ele":310,"time":"2020-01-01T10:01:00.5+02:00"})"},
       "",
       {.layer = "track_points"}},
  });
  EXPECT_TRUE(
      fails(ErrorCode::invalid_input, "decimal commas", [&] { load_case("deccomma.kml"); }));
}

TEST_F(OrdinaryFiles, Json) {
  check({
      {"cut-page.geojson", {R"(POINT (10 50) {"a":1})"}, "the server cut the page"},
      {"dropped.topojson",
       {R"(POINT (10 50) {"id":"01","v":1,"o":{"k":1},"b":true,"l":[1,2],"big":1})",
        R"(GEOMETRYCOLLECTION (POINT (11 51)) {"id":"02","v":2})", R"( {"id":"03","v":3})",
        R"(LINESTRING Z (0 0 5, 1 1 6) {"id":"04","v":"x","b":2})"}},
      {"nan-property.geojson", {R"(POINT (10 50) {"a":null})"}, "NaN or infinity"},
      {"records.json", {R"(POINT (10 50) {"name":"A"})"}},
  });
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "499: Token Required",
                    [&] { load_case("server-error.json"); }));

  load_case("curve.esri.json");
  EXPECT_TRUE(has(contents().at(0), R"({"a":"x","extra":5})"));
  const Outline half_disc = database.get("auto:2").value().geometry().outline();
  EXPECT_EQ(half_disc.parts.at(0).type, GeometryType::polygon);
  EXPECT_GT(half_disc.points.size(), 40);
  for (const Point& point : half_disc.points) {
    EXPECT_NEAR(std::hypot(point.x - 1, point.y), 1, 1e-12);
    EXPECT_GE(point.y, 0);
  }
}

TEST_F(OrdinaryFiles, Tables) {
  check({
      {"stray-quote.tsv",
       {R"(POINT (12.1 50.1) {"gbifID":1,"locality":"\"Old Mill north bank"})",
        R"(POINT (12.2 50.2) {"gbifID":2,"locality":"meadow"})",
        R"(POINT (12.3 50.3) {"gbifID":3,"locality":"pipe of 12\""})",
        R"(POINT (12.4 50.4) {"gbifID":4,"locality":"wood"})"},
       "taken as text, first on line 2"},
      {"two-pairs.csv",
       {R"(POINT (-77.03 38.9) {"name":"A"})",
        R"(POINT (-77.04 38.91) {"name":"B","LATITUDE":38.91,"LONGITUDE":-77.04})"},
       "taken from 'X' and 'Y'"},
      {"hemi.csv", {R"(POINT (-70.6 -33.9) {"name":"A","lat_dir":"S","lon_dir":"W"})"}},
      {"nan.csv", {R"( {"name":"A"})", R"( {"name":"B"})", R"(POINT (10 50) {"name":"C"})"}},
      {"wkb.csv", {R"(POINT (10 50) {"gid":1,"name":"A"})"}},
      {"geojson-cell.csv", {R"(POINT (10 50) {"system:index":0,"area":5})"}},
      {"no-header.txt",
       {R"(POINT (13.41053 52.52437) {"field_1":2950159,"field_2":"Atown","field_3":"Atown",)"
        R"("field_7":"P","field_8":"PPLC","field_9":"DE"})",
        R"(POINT (13.5 52.6) {"field_1":2950160,"field_2":"Btown","field_3":"Btown",)"
        R"("field_7":"P","field_8":"PPL","field_9":"DE"})"},
       "",
       {.csv = {"6", "5"}}},
  });
}

TEST_F(OrdinaryFiles, Osm) {
  for (const bool updatable : {false, true}) {
    check({{"retagged.osm.pbf",
            {R"(POINT (11 50) {"shop":"books"})"},
            "",
            {.updatable = updatable}}});
    load_case("ferry.osm", {.updatable = updatable});
    EXPECT_EQ(database.count(Box{179.85, -17, 179.95, -16.8}), 1);
    EXPECT_EQ(database.count(Box{-66, -18, -64, -16}), 0);
  }
}

TEST_F(OrdinaryFiles, ThroughGdal) {
  if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
  check({
      {"zeros.gml", {R"(POINT (10 50) {"gml_id":"p.1","zip":"01067","code":"1E5"})"}, "1 of 5000"},
      {"places.xlsx", {R"(POINT (10 50) {"name":"A"})"}},
      {"shapefiles/cells.shp",
       {R"(POINT (10 50) {"cell":5221366315540807681})",
        R"(POINT (11 51) {"cell":5221366315540807683})"}},
      {"shapefiles/cpg-1258.shp", {R"(POINT (10 50) {"name":"PORTO"})"}},
      {"shapefiles/cut-char.shp",
       {R"(POINT (10 50) {"name":"診療所"})", R"(POINT (11 51) {"name":"中央病"})"},
       "cut within a letter"},
      {"shapefiles/cut-field.shp",
       {R"(POINT (10 50) {"a名前":"x"})", R"(POINT (11 51) {"a名前":"y"})"},
       "in the name of a field"},
  });

  load_case("fiji-grid.csv", {.crs = "EPSG:3460"});
  EXPECT_EQ(database.count(Box{179.95, -16.85, 179.99, -16.80}), 1);
  EXPECT_EQ(database.count(Box{-65, -17, -64, -16}), 0);

  load_case("shapefiles/winding.shp");
  for (const double x : {0.5, 10.5, 20.5, 30.5, 37.0, 47.0}) EXPECT_EQ(count_at(x, 0.5), 1) << x;
  for (const double x : {2.0, 12.0, 22.0, 32.0}) EXPECT_EQ(count_at(x, 2), 0) << x;

  load_case("shapefiles/ice-cap.shp");
  EXPECT_EQ(database.count({.geometry = Point{10, 88}, .predicate = Predicate::covers}), 1);
  EXPECT_EQ(count_at(10, 80), 0);

  load_case("shapefiles/undefined.shp");
  EXPECT_EQ(database.count(Box{0.000449, 0.000538, 0.00045, 0.00054}), 1);
}

}  // namespace
}  // namespace varve::test
