// `varve join`, and distances from shapes, as a user types them.

#include <fmt/core.h>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

class JoinCommand : public testing::Test {
 protected:
  JoinCommand() {
    scratch.write("zones.csv",
                  "WKT,zone,name,rank\n"
                  "\"POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))\",a,West,1\n"
                  "\"POLYGON ((2 0, 4 0, 4 2, 2 2, 2 0))\",b,East,2\n");
    scratch.write("gps.jsonl", point("9", "3,1", R"({"name":"Bus"})") + point("9", "2,1", "{}") +
                                   point(R"("t\tab")", "5,1", R"({"far":true})"));
    output("varve ingest zones zones.csv --id-property zone");
  }

  static std::string point(std::string_view id, std::string_view place, std::string_view json) {
    return fmt::format(
        R"({{"type":"Feature","id":{},"geometry":{{"type":"Point","coordinates":[{}]}},"properties":{}}})"
        "\n",
        id, place, json);
  }

  std::string output(const std::string& line) const { return output_of(scratch, line); }

  Scratch scratch;
};

TEST_F(JoinCommand, PrintsPairsAndCountsInTheOrderOfTheFileWhoseIdsMayRepeat) {
  EXPECT_EQ(output("varve join zones gps.jsonl --ids"), "9\tb\n9\ta\n9\tb\n");
  EXPECT_EQ(output("varve join zones - --count < gps.jsonl"), "9\t1\n9\t2\n\"t\\u0009ab\"\t0\n");
  EXPECT_EQ(output("varve join zones gps.jsonl --ids --predicate contains --keep-unmatched"),
            "9\tb\n9\t\n\"t\\u0009ab\"\t\n");
  EXPECT_EQ(
      output("varve join zones gps.jsonl --ids --input-where far --nearest 1 --filter 'rank < 2'"),
      "\"t\\u0009ab\"\ta\n");
  EXPECT_EQ(output("varve join zones zones --ids --predicate touches --input-filter 'rank = 2'"),
            "b\ta\n");
}

TEST_F(JoinCommand, AKeyOfAnyInputRenamesThatOfEveryMatch) {
  EXPECT_EQ(output("varve join zones gps.jsonl --columns name,rank --where zone=b --keep-unmatched "
                   "--format geojsonseq"),
            point("9", "3,1", R"({"name":"Bus","match_id":"b","match_name":"East","rank":2})") +
                point("9", "2,1", R"({"match_id":"b","match_name":"East","rank":2})") +
                point(R"("t\tab")", "5,1", R"({"far":true})"));
  output("varve join zones gps.jsonl --columns rank --limit 1 -o once.geojson");
  EXPECT_TRUE(has(output("varve join zones once.geojson --columns rank"),
                  R"("match_id":"b","rank":2,"match_match_id":"b","match_rank":2})"));
}

TEST_F(JoinCommand, WritesTablesWithDistances) {
  const std::string join = "varve join zones gps.jsonl --radius 0 --columns rank --keep-unmatched ";
  const std::string table = output(join + "--format csv");
  EXPECT_TRUE(table.starts_with("id,distance,name,match_id,rank,far,WKT\n")) << table;
  EXPECT_TRUE(has(table, ",0,\"Bus\",\"b\",2,,\"POINT (3 1)\"\n"));
  EXPECT_TRUE(has(table, ",,,,,true,\"POINT (5 1)\"\n"));
  EXPECT_TRUE(has(output(join + "--format html"), "match_id"));
  if (VARVE_WITH_GDAL == 0) return;
  output(join + "-o out.gpkg && varve ingest back out.gpkg --new-ids");
  EXPECT_EQ(output("varve query back --where match_id=b --count"), "2\n");
}

TEST_F(JoinCommand, ReadsOsmAndLeavesNoTemporaryFiles) {
  scratch.write("a.osm",
                R"(<osm version="0.6"><node id="1" lon="1" lat="1"/><node id="2" lon="3" lat="1"/>)"
                R"(<way id="5"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way></osm>)");
  EXPECT_EQ(output("mkdir own && TMPDIR=own varve join zones a.osm --count && ls own"), "w5\t2\n");
}

TEST_F(JoinCommand, NamesTheFlagThatIsWrong) {
  const auto is_wrong = [&](const std::string& rest, int status, std::string_view cause) {
    return is_refused(scratch, "varve join zones " + rest, status, cause);
  };
  EXPECT_TRUE(is_wrong("gps.jsonl --predicate within --radius 5", 2, "--predicate and --radius"));
  EXPECT_TRUE(is_wrong("gps.jsonl --input-type area", 2, "--input-type"));
  EXPECT_TRUE(is_wrong("zones --input-crs EPSG:3857", 2, "--input-crs is for a file"));
  EXPECT_TRUE(is_wrong("absent.csv", 1, "absent.csv"));
  output("varve create flat --planar 0,0,9,9");
  EXPECT_TRUE(is_wrong("flat", 2, "planar"));
}

TEST_F(JoinCommand, AQueryMeasuresFromAShapeOrWithinOne) {
  for (const char* const flag : {"--geometry", "--near"}) {
    EXPECT_EQ(
        output(fmt::format("varve query zones {} 'LINESTRING (5 0, 5 9)' --nearest 2 --ids", flag)),
        "b\na\n");
  }
  EXPECT_EQ(output("varve query zones --geometry-of b --radius 1 --count"), "2\n");
  EXPECT_EQ(output("varve query zones --near 9,1 --nearest 1 --bbox 0,0,1,1 --ids"), "a\n");
}

}  // namespace
}  // namespace varve::test
