#include <fmt/core.h>
#include <simdjson.h>

#include <random>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

using Lines = std::vector<std::string>;
using GeoJson = Loading;

std::string feature(std::string_view id, std::string_view geometry,
                    std::string_view properties = "{}") {
  return fmt::format(R"({{"type":"Feature","id":{},"geometry":{},"properties":{}}})", id, geometry,
                     properties);
}

std::string point(std::string_view position = "[1,2]") {
  return fmt::format(R"({{"type":"Point","coordinates":{}}})", position);
}

std::string collection(const Lines& features) {
  std::string text = R"({"type":"FeatureCollection","features":[)";
  for (const std::string& line : features) text += (&line == features.data() ? "\n" : ",\n") + line;
  return text + "\n]}";
}

TEST_F(GeoJson, FeaturesComeOutAsTheyWentIn) {
  const Lines lines = {
      feature("-9223372036854775808", "null", "null"),
      feature(R"("1")", point("[-0.0,5e-324,3]"),
              R"({"z":1.50,"a":[{"b":"} ] \" \\"}],"big":123456789012345678901234567890})"),
      feature("2", point("[]")),
      feature("3", R"({"type":"LineString","coordinates":[[0.30000000000000004,1],[2,3,4]]})"),
      feature(
          "4",
          R"({"type":"MultiPolygon","coordinates":[[[[0,0],[0,9],[9,0],[0,0]],[[1,1],[1,2],[2,1],[1,1]]],[]]})"),
      feature(
          "5",
          R"({"type":"GeometryCollection","geometries":[{"type":"MultiPoint","coordinates":[[1,2]]},{"type":"GeometryCollection","geometries":[]}]})"),
      feature("1.0", R"({"type":"MultiLineString","coordinates":[[[1,2],[3,4]]]})"),
      feature("1e3", R"({"type":"Polygon","coordinates":[[]]})"),
      feature(R"("é\n\"")", point())};
  EXPECT_EQ(load(collection(lines)).inserted, lines.size());
  EXPECT_EQ(features(), lines);
}

TEST_F(GeoJson, CoordinatesOfFewDecimalsHaveTheirShortestText) {
  std::mt19937_64 random(1);
  Lines lines;
  for (std::int64_t bound = 2; bound < 2000000000; bound += bound / 2) {
    for (const double divisor : {1e7, 1e8, 1e3}) {
      const double x = static_cast<double>(static_cast<std::int64_t>(random()) % bound) / divisor;
      lines.push_back(feature(std::to_string(lines.size()), point(fmt::format("[0,0,{}]", x))));
    }
  }
  load(collection(lines));
  EXPECT_EQ(features(), lines);
}

TEST_F(GeoJson, EveryLayoutReadsAlike) {
  const Lines lines = {feature("1", point(), R"({"a b":"c d"})"), feature("2", "null")};
  const std::string reordered =
      R"( { "features" : [ { "properties" : { "a b" :
      "c d" } , "geometry" : { "coordinates" : [ 1.0 , 2e0 ] , "bbox":[1,2,1,2], "type" : "Point" } , "id" : 1 , "x":{"type":7}, "type" : "Feature" } ,)" +
      lines[1] +
      R"( ] , "name":"features", "type" : "FeatureCollection", "crs":{"type":"name","properties":{"name":"EPSG:4326"}} } )";
  for (const std::string& text :
       {reordered, lines[0] + "\r\n" + lines[1], lines[0] + ",\n" + lines[1] + ",\n",
        "\x1e" + lines[0] + "\n\x1e" + lines[1] + "\n", "[" + lines[0] + "," + lines[1] + "]",
        "\xef\xbb\xbf" + collection(lines),
        collection({lines[0]}) + collection({}) + collection({lines[1]})}) {
    start_again();
    load(text);
    EXPECT_EQ(features(), lines) << text;
  }
}

TEST_F(GeoJson, EveryEncodingReadsAlikeAcrossBlocks) {
  Lines lines;
  std::string name;
  for (int i = 0; i < 100; ++i) name += "ü€";
  for (int i = 0; i < 1500; ++i)
    lines.push_back(feature(std::to_string(i), point(), fmt::format(R"({{"n":"{}"}})", name)));
  scratch.write("plain", collection(lines));
  for (const std::string filter :
       {"cat", "gzip", "bzip2",
        "{ head -c 99 | bzip2; head -c 99 | gzip; bzip2; head -c 9 /dev/zero; }",
        "iconv -f UTF-8 -t UTF-16", "iconv -f UTF-8 -t UTF-16BE", "iconv -f UTF-8 -t UTF-32",
        "iconv -f UTF-8 -t CP1252"}) {
    start_again();
    ASSERT_EQ(shell(scratch, filter + " < plain > changed").status, 0);
    const IngestReport report = ingest(database, scratch.path("changed"));
    EXPECT_TRUE(features() == lines) << filter;
    EXPECT_EQ(report.warnings.size(), filter.ends_with("1252") ? 1 : 0) << filter;
  }
}

TEST_F(GeoJson, ASingleFeatureOrABareGeometryIsAFile) {
  load(feature("7", point()));
  load(point("[3,4]"));
  EXPECT_EQ(features(),
            (Lines{feature("7", point()), feature(R"("auto:1")", point("[3,4]"), "null")}));
}

TEST_F(GeoJson, AnErrorNamesThePlaceAndTheCauseAndChangesNothing) {
  load(feature("1", point()));
  const auto before = read_folder(folder);
  const auto third = [](const std::string& bad) {
    return collection({feature("1", "null"), feature("2", "null"), bad});
  };
  for (const auto& [text, words] : std::vector<std::pair<std::string, std::string>>{
           {third(feature("3", point("[\nNaN,1]"))),
            "input:5: feature 3: expected a JSON value, but found 'NaN'"},
           {third(feature("3", point("[1e999,1]"))),
            "input:4: feature 3: the coordinate 1e999 is not a finite"},
           {third(feature("3", point("[356712.4,1]"))), "356712.4, which is not a longitude"},
           {third(feature("3", point("[1]"))), "at least 2 numbers"},
           {third(feature("3", point(R"(["1",2])"))), "a number as a coordinate"},
           {third(feature("3", point(), R"({"a":tru})")),
            "input:4: feature 3: expected a JSON value"},
           {third(feature("3", point(), R"({"a":"open})")),
            "input:4: feature 3: expected a closing quote"},
           {third(feature("3", point(), "{\"a\":\"é\xe9\"}")), "expected UTF-8"},
           {third(feature("3", point(), "7")), "an object or null"},
           {third(feature("[]", point())), "as the id"},
           {third(feature("03", point())), "input:4: feature 3"},
           {third(feature("3", R"({"type":"Circle"})")), "'Circle' is not a type"},
           {third(feature("3", R"({"type":"Point"})")), R"(no "coordinates")"},
           {third(R"({"type":"Feature","geometry":null,"x":[1 2]})"), "expected ',' or ']'"},
           {third(R"({"type":"Feature","geometry":null,"geometry":null})"), "twice"},
           {third(R"({"type":"Feature","geometry":null)") + "\n",
            "input:5: feature 3: expected ',' or '}'"},
           {third(""), "input:5: expected a JSON value"},
           {third(feature("3", "null")) + "junk", "input:5: expected a GeoJSON object"},
           {feature("1", point()) + std::string(300'000, ' ') +
                R"({"features":[],"type":"FeatureCollection","crs":"EPSG:3857"})",
            "'EPSG:3857' only after its features; name it with `crs`"},
           {R"({"type":"FeatureCollection"})", "features"},
           {"id,a,b\n", "no header names longitude"},
           {" \n", "empty"}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, words, [&] { load(text); })) << text;
  }
  EXPECT_EQ(features(), Lines{feature("1", point())});
  EXPECT_EQ(read_folder(folder), before);
}

TEST_F(GeoJson, AFileCutAnywhereIsRefused) {
  const std::string whole =
      collection({feature("1", point(), R"({"a":"b"})"), feature("2", "null")});
  for (std::size_t size = 1; size < whole.size(); ++size) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "cut short", [&] { load(whole.substr(0, size)); }))
        << size;
  }
  scratch.write("whole", whole);
  ASSERT_EQ(shell(scratch, "gzip < whole | head -c -4 > cut.gz").status, 0);
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "cut.gz: the gzip data is cut short",
                    [&] { ingest(database, scratch.path("cut.gz")); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "something else follows the gzip data",
                    [&] { load(shell(scratch, "gzip < whole; cat whole").out); }));
  EXPECT_EQ(database.count(), 0);
}

TEST_F(GeoJson, ALegacySystemIsToldHoweverItIsNamed) {
  const auto with = [](std::string_view crs) {
    return fmt::format(
        R"({{"type":"Feature","geometry":{{"type":"Point","coordinates":[1,2],"crs":{}}},"crs":"EPSG:4326"}})",
        crs);
  };
  for (const char* const crs :
       {"null", R"({"properties":{"name":"urn:ogc:def:crs:OGC:1.3:CRS83"}})",
        R"({"type":"EPSG","properties":{"code":4326}})",
        R"({"type":"link","properties":{"href":"ref/epsg/4326/proj4/","type":"proj4"}})"}) {
    EXPECT_EQ(load(with(crs)).inserted, 1) << crs;
  }
  for (const char* const crs : {R"("EPSG:4230")", R"({"properties":{"urn":"EPSG::27700"}})",
                                R"({"properties":{"code":24326}})"}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "names two systems", [&] { load(with(crs)); }))
        << crs;
  }
}

TEST_F(GeoJson, InvalidFeaturesMayBeSkippedButABrokenFileMayNot) {
  Lines lines = {feature("1", point())};
  for (int i = 0; i < 9000; ++i)
    lines.push_back(feature("2", point(i % 2 == 0 ? "[NaN,1]" : "[1,99]")));
  lines.push_back(feature("3", "null"));
  const IngestReport report = load(collection(lines), {.skip_invalid = true});
  EXPECT_EQ(features(), (Lines{lines.front(), lines.back()}));
  EXPECT_EQ(report.skipped.at("invalid"), 9000);
  ASSERT_EQ(report.warnings.size(), 5);
  EXPECT_TRUE(has(report.warnings.front(), "input:3: feature 2: expected a JSON value"));
  EXPECT_TRUE(has(report.warnings.back(), "input:7: feature 6"));
  for (const std::string& text :
       {collection(lines).substr(0, 999), "[" + collection(lines) + "]"}) {
    EXPECT_TRUE(
        fails(ErrorCode::invalid_input, "input:", [&] { load(text, {.skip_invalid = true}); }));
  }
}

TEST_F(GeoJson, ABrokenLineOfASequenceMayBeSkipped) {
  Lines lines;
  std::string text = feature("0", point()).substr(0, 20) + "\n";
  for (int i = 1; i < 5000; ++i) {
    lines.push_back(feature(std::to_string(i), point()));
    text += (i % 2 == 0 ? "\x1e" : "") + lines.back() + (i % 3 == 0 ? ",\r\n\n" : "\n");
  }
  const IngestReport report = load(text + point() + point() + "\n{\"type", {.skip_invalid = true});
  EXPECT_TRUE(features() == lines);
  EXPECT_EQ(report.skipped.at("invalid"), 3);
  EXPECT_TRUE(has(report.warnings.at(0), "input:1: feature 1: expected a closing quote"));
}

TEST_F(GeoJson, IdsMayComeFromAProperty) {
  load(collection({feature("1", "null", R"({"a":{"k":1},"k":"007"})"),
                   feature("1", "null", R"({"\u006b":7})")}),
       {.id_property = "k"});
  EXPECT_EQ(features(), (Lines{feature("7", "null", R"({"\u006b":7})"),
                               feature(R"("007")", "null", R"({"a":{"k":1},"k":"007"})")}));
  for (const char* const properties : {"null", R"({"K":1})", R"({"k":null})", R"({"k":""})"}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "feature 1: it has no value for `id_property` 'k'",
                      [&] { load(feature("1", "null", properties), {.id_property = "k"}); }));
  }
}

TEST_F(GeoJson, AMissingGeometryGetsAWarning) {
  EXPECT_TRUE(has(load(R"({"type":"Feature","Geometry":{},"features":["wifi"]})").warnings.at(0),
                  "\"geometry\" was missing"));
  EXPECT_TRUE(
      has(load(R"({"type":"Feature","geometry":null,"place":{}})").warnings.at(0), "JSON-FG"));
  EXPECT_EQ(load(R"({"type":"Feature","geometry":null,"place":"town"})").warnings, Lines());
}

TEST_F(GeoJson, TheLastOfARepeatedIdWinsWithAWarning) {
  start_again({.memory = Options::min_memory});
  load(feature("0", point()));
  Lines lines;
  for (int i = 0; i < 1003; ++i)
    lines.push_back(feature(std::to_string(i % 1000), point(i < 1000 ? "[1,1]" : "[2,2]")));
  lines.push_back(lines.back());
  const IngestReport report = load(collection(lines));
  EXPECT_EQ(report.inserted, 999);
  EXPECT_EQ(report.replaced, 5);
  EXPECT_TRUE(has(report.warnings.at(0), "4 features repeated an id"));
  EXPECT_EQ(database.count(Box{2, 2, 2, 2}), 3);
  EXPECT_EQ(database.count(Box{1, 1, 1, 2}), 997);
}

TEST_F(GeoJson, AFreshIdWasNeverInTheStore) {
  const std::string unnamed = feature("null", "null");
  database.put("auto:5", Point{});
  database.erase("auto:5");
  database.close();
  database = Database::open(folder);
  load(collection(
      {unnamed, feature(R"("auto:9")", "null"), unnamed, feature(R"("auto:7")", "null")}));
  EXPECT_EQ(texts_of(database.ids()),
            (std::multiset<std::string>{"auto:6", "auto:7", "auto:9", "auto:10"}));

  const std::string clash = collection({unnamed, feature(R"("auto:11")", "null")});
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "input:3: feature 2: the id 'auto:11'",
                    [&] { load(clash); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "`new_ids`", [&] { load(clash); }));
  EXPECT_EQ(load(clash, {.new_ids = true}).inserted, 2);
  EXPECT_TRUE(database.get("auto:12"));
}

TEST_F(GeoJson, AnIngestThatFailsLateUndoesItsFlushesAndMerges) {
  start_again({.memory = Options::min_memory});
  load(feature("1", point()));
  const auto before = read_folder(folder);
  Lines lines;
  for (int i = 0; i < 8000; ++i) lines.push_back(feature(std::to_string(i), point("[5,5]")));
  const std::string good = scratch.write("good", collection(lines));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "bad:1",
                    [&] { ingest(database, {good, scratch.write("bad", "{")}); }));
  EXPECT_TRUE(fails(ErrorCode::not_found, "absent",
                    [&] { ingest(database, {good, scratch.path("absent")}); }));

  const auto look_and_stop = [&](const IngestProgress& progress) {
    EXPECT_EQ(database.count(), 1);
    if (progress.features == lines.size()) throw Error(ErrorCode::cancelled, "enough");
  };
  EXPECT_TRUE(fails(ErrorCode::cancelled, "enough",
                    [&] { ingest(database, good, {.on_progress = look_and_stop}); }));
  EXPECT_EQ(read_folder(folder), before);

  database.put(2, Point{});
  EXPECT_EQ(ingest(database, good).replaced, 2);
  EXPECT_GT(database.stats().primary.merges, 20);
}

TEST_F(GeoJson, RealFilesAnswerAsGeosDoesOnTheirOwnText) {
  if (!std::filesystem::exists(data_path("geojson"))) GTEST_SKIP() << "no test data";
  for (const char* const name :
       {"ne_110m_admin_0_countries", "ne_50m_rivers_lake_centerlines", "africa", "dateline"}) {
    start_again();
    const std::string path = data_path(fmt::format("geojson/{}.geojson", name));
    ingest(database, path, {.new_ids = true});
    std::vector<OracleShape> shapes;
    simdjson::dom::parser parser;
    // GEOS 3.11 refuses a position with a Z.
    const std::string flat =
        shell(scratch, R"(tr -d ' \n\r\t' < ')" + path +
                           R"(' | sed -E 's/(\[[-0-9.]+,[-0-9.]+),[-0-9.]+\]/\1]/g')")
            .out;
    for (const simdjson::dom::element element : parser.parse(flat)["features"]) {
      const simdjson::dom::element geometry = element["geometry"];
      shapes.push_back(geometry.is_null() ? OracleShape::from_wkt("")
                                          : OracleShape::from_geojson(simdjson::minify(geometry)));
    }
    ASSERT_EQ(database.count(), shapes.size());
    History random(1, 1);
    std::size_t hits = 0;
    for (int i = 0; i < 400; ++i) {
      const auto degrees = [&](std::uint64_t range) {
        return static_cast<double>(random.below(4 * range)) / 4;
      };
      const double west = degrees(360);
      const double south = degrees(160) - 90;
      const Box window{west - 180, south, std::fmod(west + degrees(30), 360) - 180,
                       south + degrees(20)};
      std::multiset<std::string> expected;
      for (std::size_t n = 0; n < shapes.size(); ++n) {
        if (shapes[n].meets(window)) expected.insert(fmt::format("auto:{}", n + 1));
      }
      ASSERT_EQ(texts_of(database.ids(window)), expected) << name;
      hits += expected.size();
    }
    EXPECT_GT(hits, 0) << name;
  }
}

TEST_F(GeoJson, ThePublicSuitesOfGoodFilesLoad) {
  if (!std::filesystem::exists(data_path("geojson"))) GTEST_SKIP() << "no test data";
  start_again({.planar = Box{-180, -180, 180, 180}});
  for (const char* const suite :
       {"geojson/suites/geojsonhint/good", "geojson/suites/georust/canonical"}) {
    for (const auto& entry : std::filesystem::directory_iterator(data_path(suite))) {
      EXPECT_NO_THROW(ingest(database, entry.path())) << entry.path();
    }
  }
  EXPECT_GT(database.count(), 30);
}

}  // namespace
}  // namespace varve::test
