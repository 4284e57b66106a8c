// Filters and the commands of everyday work, as a user types them.

#include <fmt/format.h>

#include <sstream>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::test {
namespace {

class Questions : public testing::Test {
 protected:
  Questions() {
    scratch.write("a.csv",
                  "WKT,kind,size\n"
                  "POINT (1 2),cafe,3\n"
                  "POINT (3 4),\"b\nar\",\n"
                  "\"LINESTRING (0 0, 5 5)\",cafe,9\n");
  }

  std::string output(const std::string& line) const { return output_of(scratch, line); }

  Scratch scratch;
};

TEST_F(Questions, TheSuiteOfTheStandardHolds) {
  if (!std::filesystem::exists(data_path("cql2"))) GTEST_SKIP() << "no test data";
  if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
  std::istringstream cases(read_file(data_path("cql2/cases.tsv")));
  std::string kind;
  std::getline(cases, kind);
  int tried = 0;
  for (std::string layer, filter, count; std::getline(cases, kind, '\t'); ++tried) {
    std::getline(std::getline(std::getline(cases, layer, '\t'), filter, '\t'), count);
    for (const char* const index : {"on", "off"}) {
      if (!std::filesystem::exists(scratch.path(layer + index))) {
        output(fmt::format("varve ingest {0}{1} '{2}' --layer {0} --tag-index {1}", layer, index,
                           data_path("cql2/ne110m4cql2.gpkg").string()));
      }
      const Database store = Database::open_read_only(scratch.path(layer + index));
      EXPECT_EQ(store.count({.filter = filter}), std::stoull(count)) << filter;
    }
  }
  EXPECT_GT(tried, 150);
}

TEST_F(Questions, MistakesInAFilterAreShown) {
  output("varve ingest store a.csv");
  for (const char* const command :
       {"query store", "tags store", "delete store", "ingest store a.csv"}) {
    const Outcome wrong = shell(scratch, fmt::format("varve {} --filter 'size >'", command));
    EXPECT_EQ(wrong.status, 2);
    EXPECT_TRUE(has(wrong.err, "  size >\n        ^\n"));
    EXPECT_TRUE(has(shell(scratch, fmt::format("varve {} --filter 'kind = cafe'", command)).err,
                    "quotes: 'cafe'"));
  }
  EXPECT_TRUE(is_refused(scratch, "varve query store --type area", 2, "point, line, polygon"));
  EXPECT_TRUE(is_refused(scratch, "varve query store --geometry-of x", 1, "no feature 'x'"));
}

TEST_F(Questions, TagsAndIndexesAreListed) {
  output("varve ingest store a.csv && varve index add store cafes --where kind=cafe");
  EXPECT_EQ(output("varve tags store --json"),
            R"({"tags":[{"key":"kind","count":3},{"key":"size","count":2}]})"
            "\n");
  EXPECT_EQ(output("varve tags store kind"), "2\tcafe\n1\t\"b\\u000aar\"\n");
  EXPECT_EQ(output("varve tags store size --type line --json"),
            R"({"values":[{"value":"9","count":1}]})"
            "\n");
  EXPECT_TRUE(has(output("varve index list store --json"),
                  R"("structure":"rtree","where":[{"key":"kind","value":"cafe"}]}]})"));
  EXPECT_EQ(output("varve query store --type line --columns size,absent --format csv"),
            "id,size,absent,WKT\n\"auto:3\",9,,\"LINESTRING (0 0, 5 5)\"\n");
}

TEST_F(Questions, DeleteTakesAQuery) {
  output("varve ingest store a.csv");
  for (const char* const flags : {"", "--dry-run", "--limit 1", "--index default"})
    EXPECT_TRUE(is_refused(scratch, fmt::format("varve delete store {}", flags), 2, "a condition"));
  EXPECT_TRUE(is_refused(scratch, "varve delete store auto:1 --where kind", 2, "ids or a query"));
  EXPECT_EQ(shell(scratch, "varve delete store --where kind=cafe --dry-run").err,
            "would delete 2 features\n");
  EXPECT_EQ(shell(scratch, "varve delete store auto:1 --dry-run").err, "would delete 1 feature\n");
  EXPECT_EQ(shell(scratch, "varve delete store --filter 'size > 2' --bbox 0,0,9,9").err,
            "deleted 2 features\n");
  EXPECT_EQ(output("varve query store --ids"), "auto:2\n");
}

TEST_F(Questions, AnIngestTakesConditions) {
  EXPECT_TRUE(has(output("varve ingest store a.csv --bbox 2,3,9,9 --where kind=cafe --json"),
                  R"("inserted":1,"replaced":0,"deleted":0,"skipped":{"filtered-out":2})"));
  output("varve ingest store a.csv --type point --filter 'size IS NULL'");
  EXPECT_EQ(output("varve query store --ids --type point"), "auto:2\n");
}

TEST_F(Questions, AnUpdatableStoreKeepsToItsConditionsAsAFreshIngestWould) {
  if (!std::filesystem::exists(data_path("osm"))) GTEST_SKIP() << "no test data";
  const std::string flags =
      R"(--bbox 1.5,42.45,1.7,42.6 --type point,line --filter "name LIKE 'C%' OR highway = 'path'")";
  const auto file = [](const char* name) {
    return "'" + data_path("osm/andorra-").string() + name + "'";
  };
  output(fmt::format("varve ingest old {} --updatable {}", file("2016.osm.pbf"), flags));
  output(fmt::format("varve ingest new {} {}", file("2017.osm.pbf"), flags));
  const std::string before = output("varve query old");
  EXPECT_FALSE(
      has(output("varve apply old --json " + file("2016-to-2017.osc.gz")), R"("deleted":0)"));
  EXPECT_TRUE(output("varve query old") == output("varve query new"));
  EXPECT_TRUE(output("varve query old") != before);

  EXPECT_TRUE(is_refused(scratch, "varve ingest old --where name " + file("2017.osm.pbf"), 2,
                         "these differ"));
  EXPECT_TRUE(has(output("varve ingest old a.csv --json"), R"("inserted":3)"));
}

TEST_F(Questions, AChangeOfTagsAddsAndRemovesFeatures) {
  scratch.write("a.osm",
                R"(<osm><node id="1" version="1" lon="1" lat="1"><tag k="shop" v="a"/></node>
      <node id="2" version="1" lon="2" lat="1"><tag k="disused" v="b"/></node></osm>)");
  scratch.write("a.osc", R"(<osmChange><modify>
      <node id="1" version="2" lon="1" lat="1"><tag k="disused" v="a"/></node>
      <node id="2" version="2" lon="2" lat="1"><tag k="shop" v="b"/></node></modify></osmChange>)");
  EXPECT_EQ(output("varve ingest store a.osm --updatable --where shop && varve query store --ids"),
            "n1\n");
  EXPECT_EQ(output("varve apply store a.osc && varve query store --ids"), "n2\n");
}

TEST_F(Questions, LayersAreWrittenAndReadTogether) {
  if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
  output("varve ingest store a.csv");
  EXPECT_TRUE(is_refused(scratch, "varve query store -o all.shp", 1, "--type"));
  output("varve query store --type line -o x.gpkg --layer roads --crs EPSG:3857 --add-layer");
  output("varve query store --type point -o x.gpkg --layer places --add-layer");
  const std::string both = read_file(scratch.path("x.gpkg"));
  EXPECT_TRUE(
      is_refused(scratch, "varve query store -o x.gpkg --layer Roads --add-layer", 1, "already"));
  EXPECT_TRUE(read_file(scratch.path("x.gpkg")) == both);
  EXPECT_TRUE(has(output("ogrinfo x.gpkg roads"), "556597.45396"));  // 5 degrees of the equator.

  EXPECT_TRUE(is_refused(scratch, "varve ingest again x.gpkg", 1, "--all-layers"));
  for (const char* const flags : {"--all-layers", "--layer places --layer roads"}) {
    output(fmt::format("rm -rf again && varve ingest again x.gpkg {}", flags));
    EXPECT_EQ(output("varve tags again source_layer"), "2\tplaces\n1\troads\n");
    EXPECT_EQ(output("varve query again --bbox 4.999,4.999,5.001,5.001 --count"), "1\n");
  }

  output(
      "varve query store -o x.geojson --layer all --crs EPSG:3857 && varve ingest back x.geojson");
  EXPECT_EQ(output("varve query back --near 3,4 --radius 0.01 --count"), "1\n");
  EXPECT_TRUE(
      is_refused(scratch, "varve query store -o x.kml --crs EPSG:3857", 2, "takes no --crs"));
  EXPECT_TRUE(is_refused(scratch, "varve query store -o x.fgb --add-layer", 2, "GeoPackage"));
  EXPECT_TRUE(is_refused(scratch, "varve query store -o x.fgb --crs EPSG:0", 2,
                         "--crs: EPSG:0: it is not known"));
}

}  // namespace
}  // namespace varve::test
