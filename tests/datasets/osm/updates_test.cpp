#include <fmt/format.h>

#include <map>
#include <random>

#include "tests/datasets/osm/updating.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Lines = std::vector<std::string>;

class Updates : public Updating {};

TEST_F(Updates, AYearOfAndorraGivesTheLaterExtract) {
  if (!std::filesystem::exists(data_path("osm"))) GTEST_SKIP() << "no public test data";
  const Lines later = features_of_fresh(data_path("osm/andorra-2017.osm.pbf"));
  for (const char* const maintenance : {"eager", "lazy"}) {
    start_again({.memory = 4 << 20, .index = {.maintenance = maintenance}});
    const IngestReport first =
        ingest(database, data_path("osm/andorra-2016.osm.pbf"), {.updatable = true});
    ASSERT_TRUE(features() == features_of_fresh(data_path("osm/andorra-2016.osm.pbf")));
    const IngestReport year =
        apply_changes(database, {data_path("osm/andorra-2016-to-2017.osc.gz")});
    ASSERT_TRUE(features() == later);
    EXPECT_EQ(first.inserted + year.inserted - year.deleted, later.size());
    EXPECT_EQ(database.count(Box{-180, -90, 180, 90}), later.size());

    const IngestReport again =
        apply_changes(database, {data_path("osm/andorra-2016-to-2017.osc.gz")});
    EXPECT_EQ(again.inserted + again.replaced + again.deleted, 0);
  }
  const IngestReport minute = apply_changes(database, {data_path("osm/minute_871.osc")},
                                            {.region = Box{1.4, 42.4, 1.8, 42.7}});
  EXPECT_GT(minute.skipped.at("outside-bbox"), 0);
  EXPECT_TRUE(features() == later);
}

/// A small map whose objects are made, changed and deleted at random, whether or not others use
/// them.
class World {
 public:
  std::string next_change() {
    std::string sections;
    for (int edits = 0; edits < 12; ++edits) {
      const std::size_t type = std::min<std::size_t>(random_() % 6 / 2 + random_() % 2, 3) % 3;
      const std::int64_t id = any_id(type);
      Object& object = objects_[{type, id}];
      const std::string start =
          fmt::format(R"(<{} id="{}" version="{}")", names.at(type), id, ++object.version);
      object.xml =
          random_() % 8 == 0 ? "" : fmt::format("{}{}</{}>", start, body(type), names.at(type));
      sections += object.xml.empty() ? "<delete>" + start + "/></delete>"
                                     : "<modify>" + object.xml + "</modify>";
    }
    return sections;
  }

  std::string extract() const {
    std::string xml = "<osm>";
    for (const auto& [name, object] : objects_) xml += object.xml;
    return xml + "</osm>";
  }

 private:
  static constexpr std::array names = {"node", "way", "relation"};

  struct Object {
    int version = 0;
    std::string xml;
  };

  /// Spread over several blocks and groups, on both sides of zero.
  std::int64_t any_id(std::size_t type) {
    return static_cast<std::int64_t>(random_() % (type == 0 ? 14 : 7)) * 50 - 130;
  }

  std::string body(std::size_t type) {
    const std::string tags =
        random_() % 4 == 0 ? "" : fmt::format(R"(<tag k="building" v="{}"/>)", random_() % 9);
    if (type == 0)
      return fmt::format(R"( lon="{}" lat="{}">{})", random_() % 90, random_() % 80, tags);
    if (type == 2) {
      return fmt::format(
          R"(><member type="way" ref="{}"/>{}<tag k="type" v="{}"/>{})", any_id(1),
          random_() % 2 == 0 ? "" : fmt::format(R"(<member type="way" ref="{}"/>)", any_id(1)),
          random_() % 2 == 0 ? "route" : "multipolygon", tags);
    }
    const std::int64_t first = any_id(0);
    return fmt::format(R"(><nd ref="{}"/><nd ref="{}"/><nd ref="{}"/><nd ref="{}"/>{})", first,
                       any_id(0), any_id(0), random_() % 2 == 0 ? first : any_id(0), tags);
  }

  std::mt19937_64 random_{5};
  std::map<std::pair<std::size_t, std::int64_t>, Object> objects_;
};

TEST_F(Updates, RandomEditsGiveWhatAFreshIngestDoes) {
  for (const IngestOptions& options :
       {IngestOptions{}, IngestOptions{.all_nodes = true, .keep_incomplete = true}}) {
    World world;
    Lines history = {world.next_change()};
    start_again();
    IngestOptions updatable = options;
    updatable.updatable = true;
    load(world.extract(), updatable);
    std::set<char> kinds;
    for (int round = 0; round < 30; ++round) {
      history.push_back(world.next_change());
      change(history.back() + history[history.size() / 2]);
      ASSERT_EQ(features(), features_of_fresh(scratch.write("now.osm", world.extract()), options))
          << round;
      for (const Id& id : database.ids()) kinds.insert(id.to_string().front());
    }
    EXPECT_EQ(kinds.size(), 3);
  }
}

TEST_F(Updates, GoByVersions) {
  load_street();
  EXPECT_EQ(change(R"(<modify><node id="2" version="3" lon="9" lat="9"/></modify>
                      <delete><way id="5" version="2"/></delete>)")
                .replaced,
            0);
  EXPECT_EQ(change(R"(<modify><node id="2" lon="3" lat="1"/></modify>)").replaced, 1);
  EXPECT_EQ(summaries(), Lines{R"(w5 LINESTRING (1 1, 3 1) {"highway":"path"})"});
  EXPECT_EQ(
      change(R"(<delete><node id="1" version="3"/><node id="8" version="4"/></delete>)").deleted,
      1);
  change(R"(<create><node id="8" version="1" lon="0" lat="0"><tag k="a" v="b"/></node></create>)");
  EXPECT_EQ(summaries(), Lines{});
  EXPECT_EQ(change(R"(<modify><node id="1" version="4" lon="0" lat="1"/></modify>)").inserted, 1);
}

TEST_F(Updates, ARegionKeepsOutNewFeaturesAlone) {
  load_street();
  const IngestReport report = change(R"(<modify>
      <node id="1" version="4" lon="50" lat="1"/><node id="2" version="4" lon="51" lat="1"/>
      <node id="3" version="1" lon="-5" lat="0"><tag k="a" v="b"/></node><node id="4" version="1" lon="5" lat="0"/>
      <way id="6" version="1"><nd ref="3"/><nd ref="4"/><tag k="a" v="b"/></way></modify>)",
                                     {.region = Box{-1, -1, 3, 3}});
  EXPECT_EQ(report.skipped.at("outside-bbox"), 1);
  EXPECT_EQ(summaries(), (Lines{R"(w5 LINESTRING (50 1, 51 1) {"highway":"path"})",
                                R"(w6 LINESTRING (-5 0, 5 0) {"a":"b"})"}));
}

TEST_F(Updates, AreAllOrNothingAndSurviveOtherChanges) {
  EXPECT_TRUE(fails(ErrorCode::not_found, "`updatable`", [&] { change(""); }));
  load_street();
  database.add_index({"paths", {}, {{"highway"}}});
  database.configure({.primary_policy = "lsa"});
  database.compact();
  const std::string good = scratch.write(
      "good.osc", R"(<osmChange><delete><way id="5" version="4"/></delete></osmChange>)");
  const auto refuses = [&](const std::string& text, std::string_view words) {
    return fails(ErrorCode::invalid_input, words,
                 [&] { apply_changes(database, {good, scratch.write("bad.osc", text)}); });
  };
  EXPECT_TRUE(refuses("<osmChange>\n<create>", "bad.osc:2: the file is cut short"));
  EXPECT_TRUE(refuses("<osm></osm>", "varve ingest"));
  EXPECT_TRUE(refuses(R"(<osmChange><node id="1"/></osmChange>)", "outside <create>"));
  EXPECT_TRUE(refuses(
      R"(<osmChange><modify><node id="2" version="9" lon="1" lat="95"/></modify></osmChange>)",
      "node 2 has no location"));
  EXPECT_TRUE(refuses("{}", "not an OSM change file"));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "varve apply", [&] { ingest(database, good); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_argument, "`all_nodes`",
                    [&] { load("<osm/>", {.all_nodes = true}); }));
  EXPECT_EQ(database.count(), 1);
  EXPECT_EQ(apply_changes(database, {good}).deleted, 1);
  EXPECT_EQ(database.count({.window = Box{0, 0, 9, 9}, .index = "paths"}), 0);
}

TEST_F(Updates, ALaterIngestKeepsTheStoreUpdatableAndAMentionKeepsTags) {
  load_street();
  load(
      R"(<osm><node id="2" version="4" lon="4" lat="1"/><way id="5"><nd ref="1"/><nd ref="2"/></way></osm>)");
  EXPECT_EQ(summaries(), Lines{R"(w5 LINESTRING (1 1, 4 1) {"highway":"path"})"});
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "input: way 7 has places but not the ids", [&] {
    load(R"(<osm><way id="7"><nd lon="1" lat="1"/><nd lon="2" lat="2"/></way></osm>)");
  }));
}

TEST_F(Updates, AStoreThatBecomesUpdatableLosesTheFeaturesThatItsObjectsLose) {
  load(
      R"(<osm><node id="7" lon="1" lat="1"><tag k="a" v="b"/></node><node id="8" lon="1" lat="1"><tag k="a" v="b"/></node></osm>)");
  EXPECT_EQ(
      load(R"(<osm><node id="7" version="2" lon="1" lat="1"/></osm>)", {.updatable = true}).deleted,
      1);
  EXPECT_EQ(change(R"(<delete><node id="8" version="2"/></delete>)").deleted, 1);
  EXPECT_EQ(
      load(R"(<osm><node id="7" version="1" lon="1" lat="1"/></osm>)").skipped.at("not-newer"), 1);
  load(R"(<osm><node id="-1" lon="1" lat="1"/></osm>)");
  EXPECT_TRUE(
      has(load(R"(<osm><node id="-1" lon="5" lat="5"/></osm>)").warnings.at(0), "negative id"));
}

TEST_F(Updates, TwoEditorsFilesDoNotShareANegativeIdSilently) {
  const std::string drawn =
      scratch.write("drawn", R"(<osm><node id="-1" version="1" lon="1" lat="1"/>
      <way id="-3" version="1"><nd ref="-1"/><nd ref="-2"/></way></osm>)");
  for (const auto& [other, words] : std::vector<std::pair<std::string, std::string>>{
           {R"(<node id="-1" version="1" lon="5" lat="5"/>)", "other: node -1 differs"},
           {R"(<way id="-3" version="1"><nd ref="-7"/></way>)", "other: way -3 differs"}}) {
    const std::string path = scratch.write("other", "<osm>" + other + "</osm>");
    EXPECT_TRUE(fails(ErrorCode::invalid_input, words,
                      [&] { ingest(database, {drawn, path}, {.updatable = true}); }));
  }
  EXPECT_EQ(ingest(database, {drawn, drawn}, {.updatable = true}).warnings, Lines());
  EXPECT_EQ(change(R"(<modify><node id="-1" version="2" lon="2" lat="1"/></modify>)").warnings,
            Lines());
  EXPECT_TRUE(has(change(R"(<create><node id="-1" lon="5" lat="5"/></create>)").warnings.at(0),
                  "negative id"));
}

TEST_F(Updates, KeepTheLatestReplicationState) {
  EXPECT_FALSE(osm_state(database));
  load(R"(<osm><meta osm_base="2024-05-01T00:00:00Z"/></osm>)", {.updatable = true});
  EXPECT_EQ(osm_state(database).value_or(OsmState()).timestamp, "2024-05-01T00:00:00Z");
  scratch.write("change.state.txt", "#x\nsequenceNumber=42\ntimestamp=2024-05-02T00\\:00\\:00Z\n");
  change("");
  scratch.write("change.state.txt", "sequenceNumber=41\ntimestamp=2024-05-01T12\\:00\\:00Z\n");
  EXPECT_EQ(change("").warnings, Lines{});
  EXPECT_EQ(osm_state(database).value_or(OsmState()).sequence, 42);
  scratch.write("change.state.txt", "sequenceNumber=44\ntimestamp=2024-05-04T00\\:00\\:00Z\n");
  EXPECT_TRUE(has(change("").warnings.at(0), "is 44, and the store was at 42"));
  database.close();
  EXPECT_TRUE(has(output_of(scratch, "varve stats store --json"),
                  R"("osm":{"timestamp":"2024-05-02T00:00:00Z","sequence":42})"));
}

TEST_F(Updates, TheHeaderOfAPbfFileGivesTheState) {
  scratch.write("a.osm", R"(<osm version="0.6"><node id="1" version="1" lon="1" lat="1"/></osm>)");
  output_of(scratch,
            "osmium cat a.osm -o a.pbf --output-header=osmosis_replication_sequence_number=77 "
            "--output-header=osmosis_replication_timestamp=2020-01-02T03:04:05Z && "
            "varve ingest new a.pbf --updatable");
  EXPECT_TRUE(has(output_of(scratch, "varve stats new"), "2020-01-02T03:04:05Z, sequence 77"));
}

TEST_F(Updates, LocationsThatSpillToDiskGiveTheSameFeatures) {
  if (!std::filesystem::exists(data_path("osm"))) GTEST_SKIP() << "no public test data";
  start_again({.memory = 256 << 10});
  bool has_spilled = false;
  ingest(database, data_path("osm/baltimore.osm.pbf"), {.on_progress = [&](const IngestProgress&) {
           has_spilled = has_spilled || has(read_file("/proc/self/maps"), folder + "/#");
         }});
  EXPECT_TRUE(has_spilled);
  EXPECT_TRUE(features() == features_of_fresh(data_path("osm/baltimore.osm.pbf")));
}

}  // namespace
}  // namespace varve::test
