#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Lines = std::vector<std::string>;

class Tables : public Loading {
 protected:
  /// Returns the warnings as one text.
  std::string load_anew(std::string_view text, const IngestOptions& options = {}) {
    start_again();
    return fmt::format("{}", fmt::join(load(text, options).warnings, "\n"));
  }

  /// The values of a column `v`, beside these coordinates.
  std::string values_of(std::string_view coordinates, const Lines& cells) {
    const char separator = coordinates[coordinates.size() / 2];
    std::string text = fmt::format("x{0}y{0}v\n", separator);
    for (const std::string& cell : cells)
      text += fmt::format("{}{}{}\n", coordinates, separator, cell);
    warnings = load_anew(text);
    std::string values;
    for (const Feature& feature : database.query()) values += feature.properties();
    return values;
  }

  std::string warnings;
};

TEST_F(Tables, EveryWayToWriteAPlaceReadsAlike) {
  for (
      const std::string text :
      {"n,lat,lon\na,33.5 S,70.25°W\n", "n;lat;lon\na;S33,5;W 70,25\n",
       "n,geom\na,\\x0000000001c051900000000000c040c00000000000\n",
       "n,wkb_geometry\na,0101000020E610000000000000009051C00000000000C040C0\n",
       "Places\nn,where\na,POINT (-70.25 -33.5)\n", "n,Location 1\na,\"(-33.5, -70.25)\"\n",
       "n;geo_point_2d\na;-33.5, -70.25\n", "n,lon_lat\na,\"-70.25,-33.5\"\n",
       "n,DECIMALLATITUDE,DECIMALLONGITUDE\na,-33.5,-70.25\n",
       R"([{"n":"a","coordinates":[-70.25,-33.5]}])",
       R"([{"n":"a","geo_point_2d":[-33.5,-70.25]}])",
       R"({"n":"a","position":{"lat":-33.5,"lng":-70.25}})",
       R"({"query":{"lat":1,"lon":2},"tags":[{"a":1}],"data":{"stops":[{"n":"a","lat":"-33.5","lon":"-70.25"}]}})",
       R"([{"the_geom":{"type":"Point","coordinates":[-70.25,-33.5]},"n":"a"}])"}) {
    load_anew(text);
    EXPECT_EQ(contents(), Lines{R"(POINT (-70.25 -33.5) {"n":"a"})"}) << text;
  }
  EXPECT_TRUE(has(load_anew("location\n\"1 Main St\n(1, 2)\"\n2 Main St\n"),
                  "read as latitude, longitude"));
  EXPECT_EQ(contents(),
            (Lines{R"(POINT (2 1) {"location":"1 Main St"})", R"( {"location":"2 Main St"})"}));
}

TEST_F(Tables, OnlyColumnsThatBelongToTheCoordinatesGiveAHemisphere) {
  for (const auto& [text, point] : std::vector<std::pair<std::string, std::string>>{
           {"GPSLatitudeRef,GPSLatitude,GPSLongitudeRef,GPSLongitude\nSouth,1,West,2\n",
            "POINT (-2 -1)"},
           {"lat,a,lon,b\n-1,S,2,W\n", "POINT (-2 -1)"},
           {"lat,lon,NS,EW\n1,2,S,E\n", "POINT (2 -1)"},
           {"lat,lon,street_dir\n1,2,W\n", "POINT (2 1)"}}) {
    load_anew(text);
    EXPECT_TRUE(contents().at(0).starts_with(point)) << text;
  }
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "does not go with the hemisphere 'N'",
                    [&] { load("lat,lat_dir,lon\n-1,N,2\n"); }));
  EXPECT_TRUE(
      fails(ErrorCode::invalid_input, "'lon' is '2 N'", [&] { load("lat,lon\n1 W,2 N\n"); }));
}

TEST_F(Tables, NumbersAreReadOrTheWarningSaysWhyNot) {
  EXPECT_EQ(values_of("1.5,2.5", {"\"1,234\"", "56", "\"-12,34,567.5\"", "1'000"}),
            R"({"v":1234}{"v":56}{"v":-1234567.5}{"v":1000})");
  EXPECT_TRUE(has(warnings, "'1,234' on line 2 was read as 1234"));
  EXPECT_EQ(values_of("1,5;2,5", {"1.234", "1\u00a0234,5"}), R"({"v":1234}{"v":1234.5})");
  EXPECT_EQ(values_of("1,5;2,5", {"1.234", "1.5"}), R"({"v":1.234}{"v":1.5})");
  EXPECT_EQ(values_of("1;2", {"1,234", "1,5"}), R"({"v":1.234}{"v":1.5})");
  EXPECT_EQ(values_of("1.5;2.5", {"1,5"}), R"({"v":"1,5"})");
  EXPECT_TRUE(has(warnings, "is text throughout, because of '1,5'"));
  EXPECT_EQ(values_of("1,2", {"912 345 678"}), R"({"v":"912 345 678"})");
  EXPECT_TRUE(has(warnings, "the spaces in '912 345 678'"));
  EXPECT_EQ(values_of("1,2", {"NA", "7", "NaN"}), R"({}{"v":7}{})");
  EXPECT_TRUE(has(warnings, "'NA' on line 2, which were taken as empty"));
  EXPECT_EQ(values_of("1,2", {"NA", "ZA"}), R"({"v":"NA"}{"v":"ZA"})");
  EXPECT_EQ(warnings, "");
}

TEST_F(Tables, AnIdThatWasSavedAsAFloatIsAnInteger) {
  EXPECT_TRUE(has(load_anew("id,x,y\n1.0,1,2\n2,1,2\nNaN,1,2\n"), "taken as integers"));
  EXPECT_TRUE(database.get(1) && database.get(2) && database.get("auto:1"));
  load_anew("id,x,y\n1.0,1,2\n1.1,1,2\n");
  EXPECT_TRUE(database.get("1.0"));
  load_anew("key,x,y\n7.00,1,2\n", {.id_property = "key"});
  EXPECT_TRUE(database.get(7));
  load_anew(R"([{"id":3.0,"x":1,"y":2}])");
  EXPECT_TRUE(database.get(3));
}

TEST_F(Tables, AStrayQuoteNeverSwallowsRows) {
  std::string text = "n\tx\ty\r\n";
  for (int i = 0; i < 60000; ++i) text += "\"a\t1\t2\r\n";  // Across several blocks.
  load_anew(text);
  EXPECT_EQ(database.count({.where = {{"n", "\"a"}}}), 60000);
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "input:2: a quote is not closed before line 3",
                    [&] { load("n,x,y\n\"a,1,2\n12\",3,4\n"); }));
  load_anew("x,y,address\n1,2,\"Main St\nFlat 3, Town, Land\"\n");
  EXPECT_EQ(database.count(), 1);
}

TEST_F(Tables, ColumnsMayBeGivenByNumber) {
  load_anew("a;1,5;2\nb;3;2\n", {.csv = {"2", "3"}});
  EXPECT_EQ(contents(),
            (Lines{R"(POINT (1.5 2) {"field_1":"a"})", R"(POINT (3 2) {"field_1":"b"})"}));
  load_anew("n,e,f\na,1,2\n", {.csv = {"2", "3"}});
  EXPECT_EQ(contents(), Lines{R"(POINT (1 2) {"n":"a"})"});
  EXPECT_TRUE(has(load_anew("1,2\n3,4\n", {.csv = {"1", "2"}}), "line 1 was taken as the header"));
  EXPECT_EQ(contents(), Lines{"POINT (3 4) {}"});
  load_anew("7|POINT (1 2)\n8|POINT (3 4)\n", {.csv = {.wkt_column = "2"}});
  EXPECT_EQ(database.count(), 2);
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "by their numbers if there is no header",
                    [&] { load("7,POINT (1 2)\n8,POINT (3 4)\n"); }));
}

TEST_F(Tables, RecordsKeepTheirValuesAndAreCheckedToTheEnd) {
  const std::string first =
      R"({"type":"cafe","lat":1,"lon":2,"z":"01","n":12345678901234567890,"l":[{}]})";
  EXPECT_TRUE(has(load_anew(first + "\n" + R"({"lat":null,"a":NaN})"), "NaN or infinity"));
  EXPECT_EQ(contents(),
            (Lines{R"(POINT (2 1) {"type":"cafe","z":"01","n":12345678901234567890,"l":[{}]})",
                   R"( {"a":null})"}));
  EXPECT_TRUE(
      has(load_anew(R"({"results":[)" + first + R"(],"total_count":9})"), "1 of 9 matches"));
  EXPECT_TRUE(
      fails(ErrorCode::invalid_input, "cut short", [&] { load(R"({"results":[)" + first + "]"); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "input:2: feature 2: expected a record",
                    [&] { load("[" + first + ",\n7]"); }));
}

TEST_F(Tables, RecordsOfAnArcGisReplyAreInItsSystem) {
  if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
  for (const std::string text :
       {R"({"spatialReference":{"wkid":102100},"candidates":[{"location":{"x":111319.49,"y":0}}]})",
        R"({"results":[{"geometry":{"x":111319.49,"y":0,"spatialReference":{"wkid":3857.0}}}]})"}) {
    load_anew(text);
    EXPECT_EQ(database.count(Box{0.9999, -0.0001, 1.0001, 0.0001}), 1) << text;
  }
}

TEST_F(Tables, ASpreadsheetKeepsItsTypesAndMayHaveATitle) {
  if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
  scratch.write("a.json", R"({"type":"Feature","geometry":null,"properties":)"
                          R"({"id":7,"zip":"01067","day":"2020-01-02","m":1.5,"e":10.5,"n":50}})");
  scratch.write("title.csv", "Stops,,,\nzip,m,lat,lon\n01067,1.5,50,10.5\n");
  output_of(scratch,
            "ogr2ogr a.xlsx a.json && ogr2ogr a.ods a.json && ogr2ogr title.xlsx title.csv");
  for (const char* const name : {"a.xlsx", "a.ods"}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "name them with `x_column`",
                      [&] { ingest(database, scratch.path(name)); }));
    start_again();
    EXPECT_EQ(ingest(database, scratch.path(name), {.csv = {"e", "n"}}).warnings, Lines());
    EXPECT_EQ(summaries(),
              Lines{R"(7 POINT (10.5 50) {"zip":"01067","day":"2020-01-02","m":1.5})"});
  }
  start_again();
  EXPECT_TRUE(
      has(ingest(database, scratch.path("title.xlsx")).warnings.at(0), "taken as the header"));
  EXPECT_EQ(contents(), Lines{R"(POINT (10.5 50) {"zip":"01067","m":1.5})"});
}

}  // namespace
}  // namespace varve::test
