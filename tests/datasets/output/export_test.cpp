#include "varve/export.h"

#include <fmt/core.h>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

class Export : public Loading {
 protected:
  ExportReport write(const std::string& name, const Query& query = {}) const {
    return export_features(database, query, scratch.path(name));
  }

  std::string text_of(const std::string& name, const Query& query = {}) const {
    write(name, query);
    return read_file(scratch.path(name));
  }

  /// The features of a new store that is loaded from a file.
  std::vector<std::string> read_back(const std::string& name, const IngestOptions& options = {}) {
    start_again(database.options());
    ingest(database, scratch.path(name), options);
    return features();
  }

  void put_every_geometry() {
    int id = 0;
    for (const char* const wkt :
         {"POINT(0.30000000000000004 -1e-300)", "POINT Z(1 2 3)", "LINESTRING(179 0,190 1)",
          "POLYGON((0 0,9 0,9 9,0 0),(5 1,8 1,8 4,5 1))", "MULTIPOINT(1 2,3 4)",
          "MULTILINESTRING Z((0 0 1,1 1 2))", "MULTIPOLYGON(((0 0,1 0,1 1,0 0)))", "POLYGON EMPTY",
          "GEOMETRYCOLLECTION(POINT(1 1),LINESTRING(0 0,1 1))"}) {
      database.put(++id, Geometry::from_wkt(wkt));
    }
    database.put(++id, Geometry());
  }

  void load_hostile_text() { ingest(database, source_path("tests/cases/hostile-text.geojson")); }
};

TEST_F(Export, GeoJsonOutAndInAgainGivesAnEqualStore) {
  put_every_geometry();
  load_hostile_text();
  database.put("42", Point{-0.0, 5e-324}, "null");
  database.put(Id::from_json_number("1e3"), Point{}, R"({"b":1.10,"a":["\ud800",{}]})");
  const std::vector<std::string> before = features();
  for (const std::string name : {"a.geojson", "a.NDJSON", "a.geojsons", "plain"}) {
    EXPECT_EQ(write(name).features, before.size());
    EXPECT_EQ(read_back(name), before) << name;
  }
  EXPECT_TRUE(read_file(scratch.path("a.geojsons")).starts_with("\x1e{"));
}

TEST_F(Export, FreshIdsThatMeetStoredOnesGetAWarning) {
  for (const char* const id : {"auto:1", "auto:2", "named"}) database.put(id, Point{});
  write("a.geojson");
  Database other = Database::create(scratch.path("other"));
  EXPECT_TRUE(ingest(other, scratch.path("a.geojson")).warnings.empty());
  const IngestReport again = ingest(other, scratch.path("a.geojson"));
  ASSERT_EQ(again.warnings.size(), 1);
  EXPECT_TRUE(has(again.warnings[0], "a.geojson: 2 features replaced stored ones"));
}

TEST_F(Export, RealFilesComeBackEqual) {
  if (!std::filesystem::exists(data_path("geojson"))) GTEST_SKIP() << "no test data";
  for (const std::string name : {"ne_110m_admin_0_countries.geojson", "usgs-earthquakes.geojson"}) {
    start_again();
    ingest(database, data_path("geojson/" + name));
    const std::vector<std::string> before = features();
    write("a.geojson");
    EXPECT_TRUE(read_back("a.geojson") == before) << name;
  }
}

TEST_F(Export, CsvKeepsTextAsTextAndReadsBack) {
  load_hostile_text();
  EXPECT_EQ(text_of("a.csv"),
            "id,name,sum,note,big,WKT\n"
            R"x("x","</script><img src=x onerror=alert(1)>","'=1+1","a ""quoted"",)x"
            "\nline\",12345678901234567890,\"POINT (0 0)\"\n");
  put_every_geometry();
  database.put("y", Point{}, R"({"name":"","@at":-1.50,"code":"007","count":"7","open":true})");
  const std::vector<std::string> before = features();
  write("a.csv");
  EXPECT_EQ(read_back("a.csv"), before);
}

TEST_F(Export, APropertyWhoseNameIsTakenGetsASuffix) {
  database.put(1, Point{},
               R"({"id":2,"WKT":3,"distance":4,"":5,"\ud800\ud83d\ude00":[6, null],"no":null})");
  EXPECT_EQ(text_of("a.csv", {.near = Point{}}),
            "id,distance,id_2,WKT_2,distance_2,field_7,\ufffd\U0001f600,no,WKT\n"
            "1,0,2,3,4,5,\"[6,null]\",,\"POINT (0 0)\"\n");
}

TEST_F(Export, TheRarestOfManyPropertiesShareOneColumn) {
  WriteBatch batch;
  for (int i = 0; i < 1002; ++i) batch.put(i, Geometry(), fmt::format(R"({{"k{}":"v"}})", i));
  batch.put(2000, Geometry(), R"({"k1001":"v"})");
  database.write(batch);
  const std::string text = text_of("a.csv");
  EXPECT_TRUE(has(text, ",k998,k1001,other_properties,WKT\n"));
  EXPECT_TRUE(has(text, "\n1000" + std::string(1001, ',') + R"("{""k1000"":""v""}",)" + '\n'));
}

TEST_F(Export, SeesOneMomentAndCanBeStopped) {
  database.put(1, Point{}, R"({"a":1})");
  const auto write_more = [&](std::uint64_t) { database.put(2, Point{}, R"({"b":2})"); };
  export_features(database, {}, scratch.path("a.csv"), {.on_progress = write_more});
  const auto stop = [](std::uint64_t written) {
    if (written == 2) throw Error(ErrorCode::cancelled, "enough");
  };
  EXPECT_TRUE(fails(ErrorCode::cancelled, "enough", [&] {
    export_features(database, {}, scratch.path("a.csv"), {.on_progress = stop});
  }));
  EXPECT_EQ(output_of(scratch, "cat a.csv; ls -A | grep -c varve- || true"),
            "id,a,WKT\n1,1,\"POINT (0 0)\"\n0\n");
}

class GisExport : public Export {
 protected:
  void SetUp() override {
    if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
    if (shell(scratch, "command -v ogrinfo").status != 0) GTEST_SKIP() << "no ogrinfo";
  }

  std::string info(const std::string& name) const {
    return output_of(scratch, "ogrinfo -al " + name);
  }
};

TEST_F(GisExport, EveryGeometryReadsBack) {
  put_every_geometry();
  std::vector<Geometry> before;
  for (const Feature& feature : database.query()) before.push_back(feature.geometry());
  for (const std::string name : {"a.gpkg", "a.sqlite"}) {
    EXPECT_EQ(write(name).warnings, std::vector<std::string>());
    ASSERT_EQ(read_back(name, {.id_property = "id"}).size(), before.size());
    auto expected = before.begin();
    for (const Feature& feature : database.query())
      EXPECT_EQ(feature.geometry().to_wkt(), (expected++)->to_wkt()) << name;
  }
}

TEST_F(GisExport, FieldsAreTypedAndNamedApart) {
  database.put("a", Point{1, 0},
               R"({"n":1,"x":1,"on":true,"list":[1],"mix":1,"big":12345678901234567890,)"
               R"("long":9007199254740993,"Name":"A","name":"b","ID":5,"fid":"f","geom":"g"})");
  database.put("b", Point{2, 0}, R"({"n":-9007199254740993,"x":0.1,"mix":"one","long":0.5})");
  write("a.gpkg", {.near = Point{1, 0}});
  EXPECT_TRUE(has(info("a.gpkg"), "Geometry: Point\n"));
  EXPECT_TRUE(has(info("a.gpkg"), R"(ID["EPSG",4326])"));
  const std::vector<std::string> lines = read_back("a.gpkg", {.id_property = "id"});
  ASSERT_EQ(lines.size(), 2);
  EXPECT_TRUE(has(lines[0], R"({"id":"a","distance":0,"n":1,"x":1,"on":true,"list":[1],"mix":"1",)"
                            R"("big":"12345678901234567890","long":"9007199254740993","Name":"A",)"
                            R"("name_2":"b","ID_2":5,"fid_2":"f","geom_2":"g"})"));
  EXPECT_TRUE(has(lines[1], R"("n":-9007199254740993,"x":0.1,)"));
}

TEST_F(GisExport, FlatGeobufSaysWhatItCannotHold) {
  put_every_geometry();
  const ExportReport report = write("a.fgb");
  ASSERT_EQ(report.warnings.size(), 2);
  EXPECT_TRUE(has(report.warnings[0], "left out (2 of them)"));
  EXPECT_TRUE(has(report.warnings[1], "one of zero (6 of them)"));
  EXPECT_EQ(report.features, 8);
  EXPECT_EQ(read_back("a.fgb").size(), 8);
}

TEST_F(GisExport, MapInfoSaysThatItDropsZ) {
  database.put(1, Point{1, 2});
  EXPECT_TRUE(write("a.mif").warnings.empty());
  database.put(2, Point{1, 2, 3});
  EXPECT_EQ(write("a.mif").warnings,
            std::vector<std::string>{"the format has no Z, so features lost theirs (1 of them)"});
}

TEST_F(GisExport, EveryFormatIsReadByGdalWithResultsAndWithout) {
  database.put("pier", Point{7.5, 43.5},
               R"({"kind":"café","n":12345678901,"on":true,"x":0.5,"list":[1]})");
  for (const std::string format : {"gpkg", "fgb", "shp", "sqlite", "gml", "kml", "mif"}) {
    SCOPED_TRACE(format);
    write("none." + format, {.limit = 0});
    write("a." + format);
    EXPECT_FALSE(has(info("none." + format), "OGRFeature"));
    const std::string text = info("a." + format);
    for (const char* const words : {"= pier", "= caf", "= 12345678901", "POINT (7.5 43.5)"})
      EXPECT_TRUE(has(text, words));
  }
  output_of(scratch, "varve query store --format gpkg | cat > piped.gpkg");
  EXPECT_TRUE(has(info("piped.gpkg"), "= pier"));
  EXPECT_TRUE(is_refused(scratch, "varve query store --format shp", 1, "several files"));
}

/// Each value must come back, or else a warning must name its column.
TEST_F(GisExport, WhatAFormatLosesIsTold) {
  const std::map<std::string, std::string> values = {{"big", "5221366315540807683"},
                                                     {"huge", "15221366315540807683"},
                                                     {"real", "0.12345678901234568"},
                                                     {"tiny", "1e-20"},
                                                     {"flag", "true"},
                                                     {"list", "[1]"},
                                                     {"zip", R"("01067")"},
                                                     {"empty", R"("")"},
                                                     {"spaced", R"(" a")"},
                                                     {"lines", R"("a\nb")"},
                                                     {"name", R"("x")"},
                                                     {"ключ", R"("é")"}};
  const Point point{100.12345678901234, 1};
  std::string properties;
  for (const auto& [key, value] : values) properties += fmt::format(R"(,"{}":{})", key, value);
  database.put(1, point, "{" + properties.substr(1) + "}");
  for (const std::string format : {"gpkg", "fgb", "shp", "sqlite", "gml", "kml", "mif"}) {
    SCOPED_TRACE(format);
    std::string warnings;
    for (const std::string& warning : write("a." + format).warnings) warnings += warning;
    const Feature back = *read_features(scratch.path("a." + format)).begin();
    for (const auto& [key, value] : values) {
      EXPECT_TRUE(has(back.properties(), fmt::format(R"("{}":{})", key, value)) ||
                  has(warnings, "'" + key + "'"))
          << key;
    }
    EXPECT_NE(back.geometry() == Geometry(point),
              static_cast<bool>(has(warnings, "rounds coordinates")));
    EXPECT_FALSE(has(warnings, "'zip'"));
  }
}

TEST_F(GisExport, KmlAndRfc7946AreCutAtTheAntimeridian) {
  const Geometry given = Geometry::from_wkt("POLYGON ((179 0, 179 1, 181 1, 181 0, 179 0))");
  database.put(1, given);
  const auto read_back = [&](const std::string& name) {
    return (*read_features(scratch.path(name)).begin()).geometry();
  };
  write("a.kml");
  EXPECT_EQ(read_back("a.kml").to_wkt(),
            "MULTIPOLYGON (((180 0, 179 0, 179 1, 180 1, 180 0)), ((-180 1, -179 1, -179 0, -180 "
            "0, -180 1)))");
  output_of(scratch,
            "varve query store -o plain.json && varve query store --rfc7946 -o strict.json");
  EXPECT_EQ(read_back("plain.json"), given);
  EXPECT_EQ(read_back("strict.json").to_wkt(),
            "MULTIPOLYGON (((180 0, 180 1, 179 1, 179 0, 180 0)), ((-180 1, -180 0, -179 0, -179 "
            "1, -180 1)))");
  EXPECT_TRUE(is_refused(scratch, "varve query store --rfc7946 -o a.csv", 2, "takes no --rfc7946"));

  start_again({.planar = Box{0, 0, 1e6, 1e6}});
  database.put(1, Point{5e5, 4e6});
  EXPECT_TRUE(has(write("a.geojson").warnings.at(0), "take GeoJSON for degrees"));
  EXPECT_EQ(shell(scratch, "varve query store --crs EPSG:3857").err, "");
  EXPECT_TRUE(is_refused(scratch, "varve query store --rfc7946", 2, "the store is planar"));
}

TEST_F(GisExport, AShapefileIsReplacedWithAllItsParts) {
  output_of(scratch, "mkdir out; touch out/a.qix out/a.txt");
  database.put(1, Point{1, 2});
  database.put(2, Geometry::from_wkt("MULTIPOINT(1 2,3 4)"));
  database.put(3, Geometry());
  write("out/a.shp");
  const auto before = read_folder(scratch.path("out"));
  EXPECT_TRUE(has(info("out/a.shp"), "Feature Count: 3"));
  EXPECT_TRUE(before.contains("a.prj"));

  database.put(4, Geometry::from_wkt("LINESTRING(0 0,1 1)"));
  EXPECT_TRUE(fails(ErrorCode::io, "Point, LineString, MultiPoint", [&] { write("out/a.shp"); }));
  EXPECT_EQ(read_folder(scratch.path("out")), before);

  start_again({.planar = Box{0, 0, 1e6, 1e6}});
  database.put(1, Point{5e5, 4e6});
  write("out/a.shp");
  EXPECT_EQ(output_of(scratch, "ls -A out | xargs"), "a.cpg a.dbf a.shp a.shx a.txt\n");
  write("a.gpkg");
  EXPECT_FALSE(has(info("a.gpkg"), "GEOGCRS"));
  EXPECT_TRUE(has(info("a.gpkg"), "POINT (500000 4000000)"));
  EXPECT_TRUE(fails(ErrorCode::io, "planar", [&] { write("a.kml"); }));
}

TEST_F(GisExport, AFullDiskLeavesTheOldFile) {
  WriteBatch batch;
  for (int i = 0; i < 5000; ++i) batch.put(i, Point{1, 2}, fmt::format(R"({{"a":"{:100}"}})", i));
  database.write(batch);
  for (const std::string format : {"gpkg", "fgb", "shp", "sqlite", "gml", "kml", "mif"}) {
    write("a." + format);
    std::uintmax_t largest = 0;
    for (const std::string& part :
         {format, format == "shp" ? "dbf" : format, format == "mif" ? "mid" : format})
      largest = std::max(largest, std::filesystem::file_size(scratch.path("a." + part)));
    scratch.write("a." + format, "old");
    for (const std::uintmax_t room : {largest / 2, largest - 5}) {
      const std::string line =
          fmt::format("prlimit --fsize={} varve query store -o a.{}", room, format);
      EXPECT_TRUE(is_refused(scratch, line, 1, "cannot write"));
    }
    EXPECT_EQ(read_file(scratch.path("a." + format)).substr(0, 9), "old");
  }
}

}  // namespace
}  // namespace varve::test
