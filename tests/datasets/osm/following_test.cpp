#include <fmt/format.h>
#include <simdjson.h>

#include <map>
#include <sstream>

#include "tests/datasets/osm/updating.h"
#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "varve/repair.h"

namespace varve::test {
namespace {

class Following : public Updating {
 protected:
  using Dump = std::map<std::string, std::string>;

  Dump dump() const {
    Dump all;
    simdjson::dom::parser parser;
    for (const Feature& feature : database.query())
      all[feature.id().to_string()] = simdjson::minify(parser.parse(to_geojson(feature)).value());
    return all;
  }

  /// Each line must find its feature as it says, and change it.
  static void replay(const std::string& changes, Dump& all) {
    std::istringstream lines(changes);
    simdjson::dom::parser parser;
    for (std::string line; std::getline(lines, line);) {
      const simdjson::dom::element change = parser.parse(line);
      const std::string id(change["id"].get_string().value());
      const std::string before = simdjson::minify(change["before"].value());
      ASSERT_EQ(before, all.contains(id) ? all[id] : "null");
      all[id] = simdjson::minify(change["after"].value());
      ASSERT_NE(all[id], before);
      if (all[id] == "null") all.erase(id);
    }
  }

  const std::string year_2016 = data_path("osm/andorra-2016.osm.pbf");
  const std::string year_2017 = data_path("osm/andorra-2017.osm.pbf");
  const std::string year_of_edits = data_path("osm/andorra-2016-to-2017.osc.gz");
};

TEST_F(Following, TheChangesTurnTheOldDumpIntoTheNew) {
  if (!std::filesystem::exists(data_path("osm"))) GTEST_SKIP() << "no public test data";
  ingest(database, year_2016, {.updatable = true});
  Dump replayed = dump();
  const auto files = read_folder(folder);
  const IngestReport dry =
      apply_changes(database, {year_of_edits}, {.dry_run = true, .changes = scratch.path("dry")});
  EXPECT_TRUE(read_folder(folder) == files);
  const IngestReport real =
      apply_changes(database, {year_of_edits}, {.changes = scratch.path("real")});
  EXPECT_EQ(std::tie(dry.inserted, dry.replaced, dry.deleted),
            std::tie(real.inserted, real.replaced, real.deleted));
  EXPECT_EQ(real.warnings, Texts());
  EXPECT_TRUE(read_file(scratch.path("dry")) == read_file(scratch.path("real")));
  replay(read_file(scratch.path("real")), replayed);
  EXPECT_TRUE(replayed == dump());

  const IngestReport minute =
      apply_changes(database, {data_path("osm/minute_871.osc")}, {.dry_run = true});
  EXPECT_TRUE(has(minute.warnings.at(0), "far outside"));
}

TEST_F(Following, TheChangesHaveEachFeatureOnceAndOnlyIfItDiffers) {
  load_street();
  const std::string first = write_change("1.osc", "<create>" + tagged_node(7) + tagged_node(8) + R"(
      <node id="1" version="4" lon="0" lat="1"/></create>)");
  const std::string second = write_change("2.osc", "<modify>" + tagged_node(7, 2, 2) + R"(
      <node id="1" version="5" lon="1" lat="1"/></modify><delete><node id="8" version="2"/></delete>)");
  const std::string output = scratch.write("changes", "old");
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "cut short", [&] {
    apply_changes(database, {first, scratch.write("bad.osc", "<osmChange>")}, {.changes = output});
  }));
  EXPECT_EQ(read_file(output), "old");
  EXPECT_TRUE(fails(ErrorCode::io, "/dev/full",
                    [&] { apply_changes(database, {first}, {.changes = "/dev/full"}); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "`changes`",
                    [&] { apply_changes(database, {first}, {.changes = first}); }));
  EXPECT_EQ(ids(), "w5");

  apply_changes(database, {first, second}, {.changes = output});
  EXPECT_EQ(read_file(output),
            R"({"id":"n7","before":null,"after":{"type":"Feature","id":"n7","geometry":)"
            R"({"type":"Point","coordinates":[2,1]},"properties":{"a":"b"}}})"
            "\n");
}

TEST_F(Following, EditsMadeInTheStoreAreCountedWhenTheyAreLost) {
  load_street();
  change("<create>" + tagged_node(7) + tagged_node(8) + tagged_node(9) + "</create>");
  database.update("w5", Update{.properties = R"({"visited":true})"});
  database.update("n7", Update{.properties = R"({"visited":true})"});
  EXPECT_EQ(change("<modify>" + tagged_node(9, 2, 2) + "</modify>").overwritten, 0);
  database.put("mine", Point{1, 1});
  database.compact();
  const std::string moves = tagged_node(7, 2) + tagged_node(8, 2, 2) + tagged_node(9, 3, 1);
  const IngestReport report =
      change("<modify>" + moves + R"(<node id="1" version="4" lon="0" lat="1"/></modify>)");
  EXPECT_EQ(report.overwritten, 2);
  EXPECT_TRUE(has(report.warnings.at(0), "2 features that had been edited"));
  EXPECT_EQ(change("<modify>" + tagged_node(7, 3, 2) + "</modify>").overwritten, 0);
}

TEST_F(Following, AReplacingIngestLeavesJustTheNewFeatures) {
  if (!std::filesystem::exists(data_path("osm"))) GTEST_SKIP() << "no public test data";
  const Texts later = features_of_fresh(year_2017);
  for (const bool is_updatable : {false, true}) {
    start_again({.memory = 4 << 20, .index = {.maintenance = is_updatable ? "eager" : "lazy"}});
    database.add_index({"roads", {}, {{"highway"}}});
    const std::uint64_t old = ingest(database, year_2016, {.updatable = is_updatable}).inserted;
    const Database reader = Database::open_read_only(folder);
    const IngestReport report =
        ingest(database, year_2017,
               {.on_progress = [&](const IngestProgress&) { EXPECT_EQ(database.count(), old); },
                .replace = true});
    EXPECT_TRUE(features() == later);
    EXPECT_EQ(report.deleted, 428);
    EXPECT_EQ(report.replaced, old - 428);
    EXPECT_EQ(report.inserted, later.size() - report.replaced);
    EXPECT_EQ(database.count(Box{-180, -90, 180, 90}), later.size());
    EXPECT_EQ(reader.count(Box{-180, -90, 180, 90}), old);
    EXPECT_EQ(osm_state(database).has_value(), is_updatable);
    EXPECT_EQ(check(folder), Texts());
  }
}

TEST_F(Following, AReplacingIngestIsAllOrNothingAndStartsTheHistoryAgain) {
  load_street();
  load("lon,lat\n1,1\n");
  const std::string adding = "<create>" + tagged_node(7, 2) + "</create>";
  change(adding);
  EXPECT_TRUE(
      fails(ErrorCode::invalid_input, "cut short", [&] { load("<osm>", {.replace = true}); }));
  EXPECT_EQ(ids(), "n7 w5 auto:1");
  load("<osm>" + tagged_node(7) + R"(<node id="8" lon="1" lat="1"/></osm>)",
       {.all_nodes = true, .replace = true});
  EXPECT_EQ(ids(), "n7 n8");
  EXPECT_EQ(change(adding).replaced, 1);
  load("lon,lat\n1,1\n", {.replace = true});
  EXPECT_EQ(ids(), "auto:2");
}

constexpr std::string_view ring_and_island =
    "1 region\r\nshell\r\n   0.0E+00   0.0E+00\r\n\t1.0E+01\t0\r\n 10 10\r\n 0 +10\r\nEND\r\n"
    "island\r\n 20 0\r\n 22 0\r\n 22 2\r\n 20 0\r\nEND\r\n"
    "!lake\r\n 4 4\r\n 6 4\r\n 6 6\r\n 4 6\r\nEND\r\nEND\r\n";

TEST_F(Following, APolygonFileHoldsWhatItDoesForOsmium) {
  std::string nodes;
  for (int id = 0; id < 13 * 7; ++id) {
    const int row = id / 13;
    nodes += tagged_node(id + 1, 1, id % 13 * 2 - 0.7, row * 2 - 1.3);
  }
  const std::string grid = scratch.write("grid.osm", R"(<osm version="0.6">)" + nodes + "</osm>");
  const Geometry region = read_shape(scratch.write("region.poly", ring_and_island));
  scratch.write(
      "osmium.poly",
      "r\n1\n 0 0\n 10 0\n 10 10\n 0 10\n 0 0\nEND\n!2\n 4 4\n 6 4\n 6 6\n 4 6\n 4 4\nEND\n"
      "3\n 20 0\n 22 0\n 22 2\n 20 0\nEND\nEND\n");
  output_of(scratch, "osmium extract -p osmium.poly grid.osm -o cut.osm");
  EXPECT_EQ(ingest(database, grid, {.region_shape = region}).inserted, 25);
  EXPECT_EQ(features(), features_of_fresh(scratch.path("cut.osm")));

  for (const auto& [text, words] : std::map<std::string, std::string>{
           {"r\n1\n0 0\n1 0\n1 1\n", "line 5 of the polygon file: it ends inside a ring"},
           {"r\n1\n0 0\n1 0\n1 1\nEND\n", "without its last END"},
           {"r\n1\n0 0\n1,5 0\n1 1\nEND\nEND\n", "line 4 of the polygon file: '1,5 0' is not"},
           {"r\n1\n0 0\n1 0\nEND\nEND\n", "fewer than three corners"},
           {"r\n!1\n0 0\n1 0\n1 1\nEND\nEND\n", "a hole comes before"}}) {
    const std::string path = scratch.write("bad.poly", text);
    EXPECT_TRUE(fails(ErrorCode::invalid_input, words, [&] { read_shape(path); }));
  }
}

TEST_F(Following, AStoreRemembersItsRegion) {
  const auto offer = [&](int id, double lon, double lat, const ChangeOptions& options = {}) {
    return change("<create>" + tagged_node(id, 1, lon, lat) + "</create>", options);
  };
  load("<osm>" + tagged_node(1) + "</osm>",
       {.updatable = true, .region_shape = parse_shape(ring_and_island)});
  database.close();
  database = Database::open(folder);
  EXPECT_EQ(offer(2, 5, 5).skipped.at("outside-region"), 1);
  EXPECT_EQ(offer(3, 21.5, 0.5).warnings, Texts());
  offer(4, 50, 50, {.region = Box{49, 49, 51, 51}});
  offer(5, 50, 50);
  load("<osm>" + tagged_node(6, 1, -179, 0) + "</osm>",
       {.region_shape = Geometry::from_box({178, -1, -178, 1})});
  offer(7, 179, 0);
  offer(8, 2, 2);
  load("lon,lat\n60,60\n");
  change("<modify>" + tagged_node(1, 2, 70, 70) + "</modify>");
  EXPECT_EQ(ids(), "n1 n3 n4 n6 n7 n8 auto:1");

  offer(9, 2, 2, {.region_shape = Geometry::from_box({30, 30, 31, 31})});
  EXPECT_EQ(state().region_shape, Geometry::from_box({30, 30, 31, 31}));
  EXPECT_FALSE(database.get("n9"));
  EXPECT_EQ(offer(10, 2, 2, {.region_shape = Geometry()}).inserted, 1);
  EXPECT_FALSE(state().region_shape);

  database = create_version_1_in(std::make_shared<MemoryFileSystem>(), {});
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "varve upgrade",
                    [&] { load("<osm/>", {.updatable = true, .region_shape = Point{1, 1}}); }));
}

TEST_F(Following, TheCommandLineHasAllOfThis) {
  scratch.write("a.osm", "<osm>" + tagged_node(1) + tagged_node(2, 1, -9) + "</osm>");
  scratch.write("region.poly", ring_and_island);
  write_change("far.osc", "<create>" + tagged_node(3, 1, 100) + "</create>");
  const auto told = [&](const std::string& line) { return output_of(scratch, line + " 2>&1"); };
  EXPECT_TRUE(has(told("varve ingest s a.osm --updatable --region region.poly"),
                  "1 object: outside-region"));
  EXPECT_TRUE(has(told("varve stats s"), "within 0,0,22,10"));
  EXPECT_TRUE(
      has(told("varve ingest s a.osm --replace --region -10,0,-8,2 --json"), R"("deleted":1)"));
  EXPECT_TRUE(has(told("varve stats s --json"), R"("region":{"type":"Polygon")"));
  const std::string dry = told("varve apply s far.osc --region none --dry-run --changes -");
  EXPECT_TRUE(has(dry, "far outside the store's extent, with 1 feature; a --region"));
  EXPECT_TRUE(has(dry, R"({"id":"n3","before":null)"));
  EXPECT_TRUE(has(dry, "dry run: would have inserted 1 feature"));
  EXPECT_EQ(told("varve apply s far.osc 2>/dev/null; varve query s --ids"), "n2\n");
  EXPECT_TRUE(is_refused(scratch, "varve apply s far.osc --region lost.poly", 1, "lost.poly"));
  EXPECT_TRUE(
      is_refused(scratch, "varve apply s far.osc --changes - --json", 2, "standard output"));
}

}  // namespace
}  // namespace varve::test
