#include <fmt/core.h>

#include <csignal>

#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "varve/varve.h"

namespace varve::test {
namespace {

class QueryCommand : public testing::Test {
 protected:
  QueryCommand() {
    Database database = Database::create(scratch.path("store"));
    database.put("pier", Point{-8.6, -41.1}, R"({"kind":"pier"})");
    database.put("post", Point{1, 0});
    database.put("park", Geometry::from_wkt("POLYGON((4 4,6 4,6 6,4 6,4 4))"));
  }

  std::string output_of(const std::string& line) const { return test::output_of(scratch, line); }

  std::string ids(const std::string& flags) const {
    return output_of("set -o pipefail; varve query store --ids " + flags + " | sort | xargs");
  }

  Scratch scratch;
};

TEST_F(QueryCommand, TakesAShapeInEveryForm) {
  const std::string point = R"({"type":"Point","coordinates":[5,5]})";
  const std::string feature = R"({"type":"Feature","properties":{},"geometry":)" + point + "}";
  const std::string collection = fmt::format(
      R"({{"features":[{},{{"type":"Feature","geometry":null}},)"
      R"({{"type":"Feature","geometry":{{"type":"Point","coordinates":[1,0]}}}}],"type":"FeatureCollection"}})",
      feature);
  for (const auto& [shape, answer] : {std::pair<std::string, std::string>{" point(5 5)", "park\n"},
                                      {point, "park\n"},
                                      {feature, "park\n"},
                                      {collection, "park post\n"},
                                      {"POINT EMPTY", "\n"}}) {
    SCOPED_TRACE(shape);
    scratch.write("plain", shape + "\r\n");
    scratch.write("marked", "\xef\xbb\xbf" + shape);
    output_of("iconv -t UTF-16 plain > wide");
    EXPECT_EQ(ids("--geometry '" + shape + "'"), answer);
    for (const std::string source : {"@plain", "@marked", "@wide", "@- < plain"})
      EXPECT_EQ(ids("--geometry " + source), answer) << source;
  }
  EXPECT_EQ(ids("--geometry @<(varve get store pier post)"), "pier post\n");
}

TEST_F(QueryCommand, EachPredicateHasItsName) {
  const std::string outline = "POLYGON((4 4,6 4,6 6,4 6,4 4))";
  for (const auto& [shape, holding] :
       {std::pair<std::string, std::string>{
            outline, "intersects within contains covers covered-by equals envelope"},
        {"POINT(4 4)", "intersects covers touches envelope"},
        {"POINT(5 5)", "intersects contains covers envelope"},
        {"LINESTRING(5 5,9 5)", "intersects crosses envelope"},
        {"LINESTRING(5 9,9 5)", "envelope"},
        {"POLYGON((5 5,9 5,9 9,5 5))", "intersects overlaps envelope"}}) {
    EXPECT_EQ(output_of(fmt::format(
                  "for p in intersects within contains covers covered-by touches crosses overlaps "
                  "equals envelope; do varve query store --geometry '{}' --predicate $p --ids | "
                  "sed s/park/$p/; done | xargs",
                  shape)),
              holding + '\n');
  }
}

TEST_F(QueryCommand, GivesWhatIsNearWithItsDistance) {
  EXPECT_EQ(output_of("varve query store --near -8,-41 --nearest 2 --ids"), "pier\npost\n");
  EXPECT_EQ(ids("--near -.5,0 --radius 2e5"), "post\n");
  EXPECT_EQ(ids("--near 0,0 --nearest 1 --where kind"), "pier\n");
  EXPECT_EQ(ids("--near 0,0 --nearest 1 --radius 0"), "\n");
  // A degree of the equator.
  EXPECT_TRUE(has(output_of("varve query store --near 0,0 --nearest 1"),
                  R"("properties":{},"distance":111319.49)"));
  for (const std::string format : {"geojsonseq", "csv", "html"})
    EXPECT_TRUE(
        has(output_of("varve query store --near 0,0 --nearest 1 --format " + format), "111319.49"));
}

TEST_F(QueryCommand, WrongUsageNamesTheFlag) {
  scratch.write("bad.json",
                "{\"type\":\"FeatureCollection\",\"features\":[\n{\"type\":\"Point\"}]}");
  for (const auto& [flags, words] : std::vector<std::pair<std::string, std::string>>{
           {"--geometry 'POINT(1'", "--geometry: WKT, character 8"},
           {"--geometry 'POLYGON((0 0,1 0,1 1,0 1))'", "--geometry: "},
           {"--geometry 'POINT(1e200 0)'", "--geometry: "},
           {R"(--geometry '{"type":"Point"')", "--geometry: GeoJSON: expected"},
           {R"(--geometry '{"type":"Feature","geometry":null}')", "holds no geometry"},
           {"--geometry @bad.json", "--geometry: bad.json:2: feature 1: "},
           {"--geometry bad.json", "write @bad.json"},
           {"--geometry @/dev/null", "neither WKT nor GeoJSON"},
           {"--bbox 0,0,1,1 --predicate inside", "covered-by"},
           {"--bbox 0,2,1,1 --predicate within", "--bbox: "},
           {"--predicate within", "--predicate needs"},
           {"--bbox 0,0,1,1 --predicate within --nearest 1", "--predicate and --nearest"},
           {"--near 0,0", "--near needs"},
           {"--radius 5", "--radius needs --near"},
           {"--nearest 5", "--nearest needs --near"},
           {"--near 0 --nearest 1", "--near takes"},
           {"--near 0,91 --nearest 1", "--near: "},
           {"--near 0,0 --radius -1", "--radius takes"},
           {"--near 0,0 --nearest 1.5", "--nearest takes"},
           {"--count --format csv", "--count and --format cannot"},
           {"--count -o out.gpkg", "--count writes plain text"},
           {"--ids -o out.geojson", "--ids writes plain text"},
           {"--format xls", "--format: there is no format 'xls'"},
           {"-o out.xls", "-o out.xls: "}}) {
    EXPECT_TRUE(is_refused(scratch, "varve query store " + flags, 2, words));
  }
  EXPECT_TRUE(is_refused(scratch, "varve query store --geometry @absent", 1, "absent: No such"));
  EXPECT_TRUE(has(shell(scratch, "varve query store --geometry 'POINT(5e5 4e6)'").err,
                  "warning: --geometry lies off the globe"));
}

TEST_F(QueryCommand, WarnsOfSwappedCoordinates) {
  const auto warnings = [&](const std::string& flags) {
    return shell(scratch, "varve query store --count " + flags).err;
  };
  for (const char* const flags :
       {"--near=-41.1,-8.6 --nearest 1", "--bbox=-42,-9,-41,-8", "--geometry 'POINT(0 1)'"})
    EXPECT_TRUE(has(warnings(flags), "varve takes longitude first")) << flags;
  for (const char* const flags :
       {"--near 5,4.5 --radius 1", "--bbox 50,50,51,51", "--bbox=9,0,-9,1", "--bbox=-5,-5,5,7"})
    EXPECT_EQ(warnings(flags), "") << flags;
}

TEST_F(QueryCommand, SuggestsAKeyThatIsOneMistakeAway) {
  for (const std::string key : {"kinds", "kimd", "knid", "KIND"}) {
    for (const std::string flag : {"--where", "--columns"}) {
      EXPECT_TRUE(has(shell(scratch, fmt::format("varve query store {} {}", flag, key)).err,
                      fmt::format(R"(no feature has the key "{}"; did you mean "kind"?)", key)));
    }
  }
  for (const std::string key : {"kind", "kind=jetty", "colour", "dnik", "kindle"})
    EXPECT_EQ(shell(scratch, "varve query store --count --where " + key).err, "") << key;
}

TEST_F(QueryCommand, NeverReplacesAnExportWithACountOrIds) {
  for (const char* const name : {"x.geojsonl", "x.json", "x.ndjson", "x.jsonl", "x.geojsons",
                                 "x.GeoJSON", "x.JSON", "x.htm", "x.csv", "x"}) {
    output_of(std::string("varve query store -o ") + name);
    const std::string exported = read_file(scratch.path(name));
    for (const std::string flag : {"--count", "--ids"}) {
      EXPECT_TRUE(is_refused(scratch, "varve query store " + flag + " -o " + name, 2,
                             flag + " writes plain text"));
    }
    EXPECT_EQ(read_file(scratch.path(name)), exported) << name;
  }
}

TEST_F(QueryCommand, KnowsAnExportByItsContentWhateverItsName) {
  for (const std::string format : {"geojson", "geojsons", "csv", "html"}) {
    output_of("varve query store -o x.out --format " + format);
    EXPECT_TRUE(is_refused(scratch, "varve query store --count -o x.out", 2, "file of features"))
        << format;
  }
}

TEST_F(QueryCommand, ReplacesAnEarlierCountOrListOfIds) {
  for (const char* const flags :
       {"--count -o n.json", "--count -o n.csv", "--ids -o ids.csv", "--ids -o ids"})
    output_of(std::string("for run in 1 2; do varve query store ") + flags + " || exit; done");
  EXPECT_EQ(output_of("cat n.json n.csv; wc -l <ids.csv"), "3\n3\n3\n");
}

TEST_F(QueryCommand, WritesThroughLinksPipesAndDescriptors) {
  const std::string count = "varve query store --count -o ";
  EXPECT_EQ(output_of("ln -s real link; " + count + "link; test -L link && cat real"), "3\n");
  EXPECT_EQ(
      output_of(
          "chmod 600 real; varve query store --ids --limit 1 -o link; cat real; stat -c %a real"),
      "park\n600\n");
  EXPECT_EQ(output_of("mkfifo pipe; cat pipe & " + count + "pipe; wait; test -p pipe"), "3\n");
  EXPECT_EQ(output_of("{ echo a; " + count + "/dev/stdout; echo b; } > log; cat log"), "a\n3\nb\n");
  EXPECT_EQ(output_of(count + "-"), "3\n");
  EXPECT_TRUE(is_refused(scratch, count + "store", 1, "store: Is a directory"));
  EXPECT_TRUE(is_refused(scratch, count + "absent/out", 1, "absent/out: No such"));
  EXPECT_TRUE(is_refused(scratch, "ln -s loop loop; " + count + "loop", 1, "symbolic links"));
}

TEST_F(QueryCommand, WritesOverNoFileOfAStore) {
  for (const std::string name : {"varve.manifest", "000001.varve-log"}) {
    EXPECT_TRUE(
        is_refused(scratch, "varve query store --count -o store/" + name, 1, "a store's own file"));
  }
  EXPECT_EQ(ids(""), "park pier post\n");
}

TEST_F(QueryCommand, WarnsOfAConditionThatLooksLikeAnExpression) {
  for (const std::string text :
       {"kind==pier", "kind!=pier", "kind = pier", "kind=*", "size>3", "!kind", "kind~pi"})
    EXPECT_TRUE(has(shell(scratch, "varve query store --where '" + text + "'").err, "KEY=VALUE"));
  EXPECT_EQ(shell(scratch, "varve query store --where 'kind=a = b=='").err, "");
}

TEST_F(QueryCommand, AnOldFileOutlivesAFailureAndAnInterruption) {
  WriteBatch batch;
  // Each has a key of its own, which makes a table wide and slow to write.
  for (int i = 0; i < 50000; ++i) batch.put(i, Point{1, 2}, fmt::format(R"({{"key{}":1}})", i));
  Database::open(scratch.path("store")).write(batch);
  output_of("mkdir out; echo old > out/a.csv");
  EXPECT_TRUE(is_refused(scratch, "ulimit -f 64; varve query store -o out/a.csv", 1, "too large"));
  const Outcome stopped =
      shell(scratch,
            "varve query store -o out/a.csv & until compgen -G 'out/.varve-*' || ! kill -0 $!; "
            "do :; done; kill -INT $!; wait $!");
  EXPECT_TRUE(has(stopped.err, "interrupted"));
  EXPECT_EQ(stopped.status, 128 + SIGINT);
  EXPECT_EQ(output_of("ls -A out; head -c 9 out/a.csv"), "a.csv\nold\n");
}

}  // namespace
}  // namespace varve::test
