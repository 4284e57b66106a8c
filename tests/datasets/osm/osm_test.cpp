#include <fmt/core.h>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Osm = Loading;
using Lines = std::vector<std::string>;
using Counts = std::map<std::string, std::uint64_t>;

/// Nodes 1 to 4 are a square; 5 and 6 lie beyond its corner 3.
constexpr std::string_view nodes = R"(
  <node id="1" lon="0" lat="0"/><node id="2" lon="1" lat="0"/><node id="3" lon="1" lat="1"/>
  <node id="4" lon="0" lat="1"/><node id="5" lon="2" lat="1"/><node id="6" lon="2" lat="2"/>)";

std::string tags_from(std::string_view text) {
  std::string tags;
  std::istringstream words{std::string(text)};
  for (std::string tag; words >> tag;) {
    tags += fmt::format(R"(<tag k="{}" v="{}"/>)", tag.substr(0, tag.find('=')),
                        tag.substr(tag.find('=') + 1));
  }
  return tags;
}

std::string way(int id, const std::vector<int>& refs, std::string_view tags = "") {
  std::string text = fmt::format(R"(<way id="{}">)", id);
  for (const int ref : refs) text += fmt::format(R"(<nd ref="{}"/>)", ref);
  return text + tags_from(tags) + "</way>\n";
}

std::string relation(int id, const std::vector<int>& ways, std::string_view tags) {
  std::string text =
      fmt::format(R"(<relation id="{}"><member type="node" ref="77" role="label"/>)", id);
  for (const int ref : ways) text += fmt::format(R"(<member type="way" ref="{}" role=""/>)", ref);
  return text + tags_from(tags) + "</relation>\n";
}

std::string osm(const std::string& objects) {
  return R"(<?xml version="1.0"?><osm version="0.6">)" + objects + "</osm>";
}

std::string sample() {
  return osm(
      std::string(nodes) +
      R"(<node id="7" lon="7.1234567" lat="-0.0000001"><tag k="name" v="&quot;é&#10;\"/></node>)" +
      way(1, {1, 2, 2, 3}, "highway=path") + way(2, {3, 4, 1}) +
      way(3, {1, 2, 99}, "highway=path") + way(4, {1, 1}, "highway=path") +
      way(5, {1, 2, 3, 5, 6, 3, 4, 1}, "landuse=grass") + way(6, {1, 3, 2, 4, 1}, "building=yes") +
      relation(1, {1, 2}, "type=multipolygon natural=wood") +
      relation(2, {1, 98, 3, 2}, "type=route") + relation(3, {1}, "type=boundary") +
      relation(4, {1, 98}, "type=multipolygon") + relation(5, {98}, "type=route") +
      relation(6, {1}, "type=restriction"));
}

TEST_F(Osm, EachObjectIsAFeatureOrIsCountedByReason) {
  const IngestReport report = load(sample());
  std::map<std::string, std::string> found;
  for (const Feature& feature : database.query()) {
    found[feature.id().to_string()] =
        feature.geometry().to_wkt() + " " + std::string(feature.properties());
  }
  EXPECT_EQ(
      found,
      (std::map<std::string, std::string>{
          {"n7", R"(POINT (7.1234567 -1e-07) {"name":"\"é\n\\"})"},
          {"w1", R"(LINESTRING (0 0, 1 0, 1 1) {"highway":"path"})"},
          {"w5",
           R"(MULTIPOLYGON (((1 1, 0 1, 0 0, 1 0, 1 1)), ((1 1, 2 1, 2 2, 1 1))) {"landuse":"grass"})"},
          {"w6", R"(LINESTRING (0 0, 1 1, 1 0, 0 1, 0 0) {"building":"yes"})"},
          {"r1", R"(MULTIPOLYGON (((0 0, 1 0, 1 1, 0 1, 0 0))) {"natural":"wood"})"},
          {"r2", R"(MULTILINESTRING ((0 0, 1 0, 1 1), (1 1, 0 1, 0 0)) {"type":"route"})"}}));
  EXPECT_EQ(report.skipped, (Counts{{"broken-multipolygon", 1},
                                    {"missing-members", 2},
                                    {"missing-nodes", 1},
                                    {"other-relation-type", 1},
                                    {"too-few-points", 1}}));
}

TEST_F(Osm, TagsSayWhetherAClosedWayIsAnArea) {
  for (const auto& [tags, is_area] :
       std::vector<std::pair<std::string, bool>>{{"building=house", true},
                                                 {"building=no", false},
                                                 {"building=yes area=no", false},
                                                 {"highway=primary", false},
                                                 {"highway=pedestrian area=yes", true},
                                                 {"highway=services", true},
                                                 {"highway=service", false},
                                                 {"natural=water", true},
                                                 {"natural=coastline", false},
                                                 {"barrier=fence", false},
                                                 {"barrier=fence leisure=park", true},
                                                 {"name=x", false}}) {
    load(osm(std::string(nodes) + way(1, {1, 2, 3, 4, 1}, tags)));
    EXPECT_EQ(database.get("w1").value().geometry().type(),
              is_area ? GeometryType::polygon : GeometryType::line_string)
        << tags;
  }
}

TEST_F(Osm, ObjectsMayComeInAnyOrderAndWithNegativeIds) {
  load(osm(relation(-1, {-2}, "type=route") + way(-2, {4, -9, 1}) +
           R"(<node id="9" lon="9" lat="9"/>)" + std::string(nodes) +
           R"(<node id="-9" lon="5" lat="5"/>)"));
  EXPECT_EQ(database.get("r-1").value().geometry().to_wkt(), "MULTILINESTRING ((0 1, 5 5, 0 0))");
}

TEST_F(Osm, EveryContainerReadsAlikeAndNoneWhenCut) {
  if (shell(scratch, "command -v osmium").status != 0) GTEST_SKIP() << "no osmium-tool";
  load(sample());
  const std::vector<std::string> expected = features();
  for (const std::string format : {"pbf", "pbf,pbf_compression=lz4", "pbf,pbf_dense_nodes=false",
                                   "osm", "osm.gz", "osm.bz2"}) {
    ASSERT_EQ(shell(scratch,
                    "osmium cat -F osm input -f " + format + " > whole && head -c -9 whole > cut")
                  .status,
              0);
    start_again();
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "cut short", [&] {
      ingest(database, scratch.path("cut"));
    })) << format;
    EXPECT_EQ(database.count(), 0);
    ingest(database, scratch.path("whole"));
    EXPECT_EQ(features(), expected) << format;
    EXPECT_EQ(shell(scratch,
                    "rm -rf piped; cat whole | varve ingest piped - && varve query piped --count")
                  .out,
              "6\n")
        << format;
  }
}

TEST_F(Osm, Utf16ReadsLikeUtf8WhateverItDeclares) {
  load(sample());
  const std::vector<std::string> expected = features();
  for (const std::string declared : {"UTF-8", "UTF-16"}) {
    start_again();
    load(shell(scratch, "sed 's/?>/ encoding=\"" + declared + "\"?>/' '" +
                            scratch.write("plain", sample()) + "' | iconv -f UTF-8 -t UTF-16")
             .out);
    EXPECT_EQ(features(), expected);
  }
}

TEST_F(Osm, CoordinatesMayBeSpelledAtAnyLength) {
  load(osm(
      R"(<node id="1" lon="0.0000000012345e10" lat="1.50000000000000000000000000000000000001"><tag k="a" v="b"/></node>)"));
  EXPECT_EQ(database.get("n1").value().geometry().to_wkt(), "POINT (12.345 1.5)");
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "DTD",
                    [&] { load(R"(<!DOCTYPE osm SYSTEM "osm.dtd"><osm/>)"); }));
}

TEST_F(Osm, ADeclaredCodePageIsFollowed) {
  const IngestReport report = load(
      "<?xml version='1.0' encoding='windows-1251'?><osm><node id='1' lon='1' lat='1'><tag k='n' "
      "v='\xdf'/></node></osm>");
  EXPECT_EQ(database.get("n1").value().properties(), R"({"n":"Я"})");
  EXPECT_TRUE(report.warnings.empty());
}

TEST_F(Osm, ChildrenComeInAnyOrderAndAnEditorsDeletionsAreLeftOut) {
  const IngestReport report = load(osm(std::string(nodes) + R"(
      <way id="1"><tag k="a" v="b"/><nd ref="1"/><nd ref="2"/><tag k="c" v="d"/><nd ref="3"/></way>
      <node id="8" lon="1" lat="1" action="delete"><tag k="a" v="b"/></node>
      <node id="9" lon="300" lat="1"><tag k="a" v="b"/></node>)"));
  EXPECT_EQ(database.get("w1").value().geometry().to_wkt(), "LINESTRING (0 0, 1 0, 1 1)");
  EXPECT_EQ(database.get("w1").value().properties(), R"({"a":"b","c":"d"})");
  EXPECT_EQ(database.count(), 1);
  EXPECT_EQ(report.skipped, (Counts{{"invalid-location", 1}}));
}

TEST_F(Osm, APbfFileThatEndsInAPartOfABlockIsRefused) {
  if (shell(scratch, "command -v osmium").status != 0) GTEST_SKIP() << "no osmium-tool";
  const std::string whole =
      shell(scratch, "osmium cat -F osm -f pbf '" + scratch.write("xml", sample()) + "'").out;
  const std::size_t last_block = whole.rfind("OSMData") - 6;
  for (std::size_t size = last_block + 1; size < whole.size(); ++size) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, fmt::format("block at byte {}", last_block),
                      [&] { load(whole.substr(0, size)); }));
  }
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "damaged",
                    [&] { load(whole.substr(0, last_block) + std::string(99, '\0')); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "damaged",
                    [&] { load(whole.substr(0, whole.size() - 9) + "123456789"); }));
}

TEST_F(Osm, AnErrorInXmlNamesTheLineAndTheCause) {
  for (const auto& [objects, words] : std::vector<std::pair<std::string, std::string>>{
           {"<node id=1/>", "malformed XML"},
           {"<error>Mismatch</error>", "the download is incomplete"},
           {R"(<action><old><node id="1"/></old></action>)", "it is an augmented diff"},
           {R"(<modify><node id="1"/></modify>)", "it is a change or history"},
           {R"(<node id="1" lon="nan" lat="0"/>)", R"(lon="nan" is not a finite)"},
           {R"(<node lon="0" lat="0"/>)", "an element lacks its attribute 'id'"},
           {R"(<node id="1" visible="false"/>)", "it is a change or history"},
           {way(1, {}, "a=" + std::string(2000, 'x')), "a tag or a role is longer than the 1,024"},
           {"<remark> runtime error: Query timed out</remark>", "the download is incomplete"}}) {
    EXPECT_TRUE(
        fails(ErrorCode::invalid_input, "input:3: " + words, [&] { load(osm("\n\n" + objects)); }));
  }
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "change file; give it to varve apply",
                    [&] { load(R"(<osmChange version="0.6"></osmChange>)"); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "not OSM, whatever `format` says",
                    [&] { load("<kml></kml>", {.format = "osm"}); }));
}

TEST_F(Osm, AnIncompleteWayMayBeKeptAsALineButNeverAsAnArea) {
  const IngestReport report =
      load(osm(std::string(nodes) + way(1, {1, 2, 99, 3, 4, 1}, "building=yes") +
               way(2, {98, 1, 99}, "a=b") + relation(1, {1}, "type=route") +
               relation(2, {1}, "type=multipolygon")),
           {.keep_incomplete = true});
  EXPECT_EQ(summaries(),
            (Lines{R"(w1 LINESTRING (0 0, 1 0, 1 1, 0 1, 0 0) {"building":"yes"})",
                   R"(r1 MULTILINESTRING ((0 0, 1 0, 1 1, 0 1, 0 0)) {"type":"route"})"}));
  EXPECT_EQ(report.skipped, (Counts{{"missing-members", 1}, {"missing-nodes", 1}}));
}

TEST_F(Osm, OfARepeatedKeyTheFirstIsKept) {
  const IngestReport report = load(osm(std::string(nodes) + way(1, {1, 2}, "a=1 b=2 a=3")));
  EXPECT_EQ(database.get("w1").value().properties(), R"({"a":"1","b":"2"})");
  EXPECT_TRUE(has(report.warnings.at(0), "only the first"));
}

TEST_F(Osm, OverpassGivesTheSameInXmlAndInJson) {
  const std::string xml = osm(R"(<note>n</note><area id="3600000001"/>
    <node id="1" lon="5" lat="6"><tag k="a" v="é"/></node>
    <way id="1"><center lon="7" lat="8"/><nd ref="8"/><nd ref="9"/><tag k="a" v="b"/></way>
    <way id="2"><nd ref="8" lon="1" lat="2"/><nd ref="9" lon="3" lat="4"/><tag k="a" v="b"/></way>
    <way id="3"><nd lon="1" lat="2"/><nd/><nd lon="3" lat="4"/><tag k="a" v="b"/></way>
    <relation id="1"><center lon="9" lat="1"/><tag k="type" v="site"/></relation>
    <relation id="2"><member type="node" ref="5" role="label" lon="0" lat="0"/>
      <member type="way" ref="6"><nd lon="0" lat="0"/><nd lon="1" lat="0"/><nd lon="1" lat="1"/></member>
      <member type="way" ref="7"><nd lon="0" lat="0"/><nd lon="1" lat="1"/></member>
      <tag k="type" v="multipolygon"/><tag k="a" v="b"/></relation>
    <node id="1" lon="5" lat="6"/>)");
  const std::string json = R"({"version":0.6,"osm3s":{"copyright":"c"},"elements":[
    {"type":"area","id":3600000001},
    {"type":"node","id":1,"lon":5,"lat":6.0,"tags":{"a":"\u00e9"}},
    {"type":"way","id":1,"center":{"lon":7,"lat":8},"nodes":[8,9],"tags":{"a":"b"}},
    {"id":2,"nodes":[8,9],"geometry":[{"lon":1,"lat":2},{"lon":3,"lat":4}],"tags":{"a":"b"},"type":"way"},
    {"type":"way","id":3,"geometry":[{"lon":1,"lat":2},null,{"lon":3,"lat":4}],"tags":{"a":"b"}},
    {"type":"relation","id":1,"center":{"lon":9,"lat":1},"tags":{"type":"site"}},
    {"type":"relation","id":2,"members":[{"type":"node","ref":5,"role":"label","lon":0,"lat":0},
      {"type":"way","ref":6,"geometry":[{"lon":0,"lat":0},{"lon":1,"lat":0},{"lon":1,"lat":1}]},
      {"type":"way","ref":7,"geometry":[{"lon":0,"lat":0},{"lon":1,"lat":1}]}],
      "tags":{"type":"multipolygon","a":"b"}},
    {"type":"node","id":1,"lon":5,"lat":6}]})";
  for (const std::string& text : {xml, json}) {
    start_again();
    EXPECT_EQ(load(text, {.all_nodes = true}).skipped, (Counts{{"missing-nodes", 1}}));
    EXPECT_EQ(summaries(),
              (Lines{R"(n1 POINT (5 6) {"a":"é"})", R"(w1 POINT (7 8) {"a":"b"})",
                     R"(w2 LINESTRING (1 2, 3 4) {"a":"b"})", R"(r1 POINT (9 1) {"type":"site"})",
                     R"(r2 MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0))) {"a":"b"})"}));
  }
  for (std::size_t size = json.find('['); size < json.size(); size += 7)
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "cut short", [&] { load(json.substr(0, size)); }));
}

TEST_F(Osm, AnErrorInJsonNamesTheLineAndTheCause) {
  for (const auto& [rest, words] : std::vector<std::pair<std::string, std::string>>{
           {R"(],"remark":"runtime error: Query timed out"})", "the download is incomplete"},
           {R"({"error":"Mismatch"}]})", "the download is incomplete"},
           {R"({"type":"node","id":1,"visible":false}]})", "it is a change or history"},
           {R"({"type":"node","id":1,"lon":"1","lat":2}]})", R"("lon" cannot be "1")"},
           {R"({"type":"node","id":1,"lon":1}]})", R"(an element lacks its member "lat")"},
           {R"({"type":"node","id":NaN}]})", "expected a JSON value"}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "input:2: " + words,
                      [&] { load("{\"elements\":[\n" + rest); }));
  }
}

TEST_F(Osm, SeveralFilesAreReadAsOneAndTheHigherVersionWins) {
  const auto node = [](int id, int version, int lon) {
    return fmt::format(R"(<node id="{}" version="{}" lon="{}" lat="0"><tag k="a" v="b"/></node>)",
                       id, version, lon);
  };
  const std::string shared = node(1, 1, 1) + way(1, {1, 2, 3}, "a=b") + way(2, {1, 99}, "a=b");
  const std::string older = scratch.write("older", osm(shared + node(2, 1, 2)));
  const std::string newer = scratch.write("newer", osm(shared + node(2, 2, 5) + node(3, 1, 3)));
  for (const bool is_in_order : {true, false}) {
    start_again();
    const IngestReport report =
        is_in_order ? ingest(database, {older, newer}) : ingest(database, {newer, older});
    EXPECT_EQ(summaries(),
              (Lines{R"(n1 POINT (1 0) {"a":"b"})", R"(n2 POINT (5 0) {"a":"b"})",
                     R"(n3 POINT (3 0) {"a":"b"})", R"(w1 LINESTRING (1 0, 5 0, 3 0) {"a":"b"})"}));
    EXPECT_EQ(report.replaced, is_in_order ? 1 : 0);
    EXPECT_EQ(report.skipped, (Counts{{"missing-nodes", 1}}));
  }
}

TEST_F(Osm, AHigherVersionThatGivesNoFeatureWinsToo) {
  const auto seen = [&](int version, std::string_view tag, int last_node) {
    return scratch.write(std::to_string(version), osm(fmt::format(R"(
        <node id="1" version="{0}" lon="1" lat="0">{1}</node><node id="2" lon="2" lat="0"/>
        <way id="1" version="{0}"><nd ref="1"/><nd ref="2"/>{1}</way>
        <way id="2" version="{0}"><nd ref="1"/><nd ref="{2}"/><tag k="a" v="b"/></way>)",
                                                                  version, tag, last_node)));
  };
  const std::string first = seen(1, R"(<tag k="a" v="b"/>)", 2);
  const std::string bare = seen(2, "", 99);
  const std::string restored = seen(3, R"(<tag k="a" v="b"/>)", 2);
  EXPECT_EQ(ingest(database, {bare, first}).inserted, 0);
  EXPECT_EQ(ingest(database, {first, bare}).deleted, 3);
  EXPECT_EQ(database.count(), 0);
  ingest(database, {first, bare, restored});
  EXPECT_EQ(database.count(), 3);

  start_again();
  const std::string_view ends = R"(<nd ref="1"/><nd ref="2"/>)";
  const std::string waiting = scratch.write("a", osm(fmt::format(R"(<node id="1" lon="1" lat="0"/>
      <node id="-1" lon="1" lat="0">{1}</node><way id="1" version="1">{0}{1}</way>)",
                                                                 ends, R"(<tag k="a" v="b"/>)")));
  const std::string completing =
      scratch.write("b", osm(fmt::format(R"(<node id="2" lon="2" lat="0"/>
      <node id="-1" version="1" lon="5" lat="5"/><way id="1" version="2">{}</way>)",
                                         ends)));
  ingest(database, {waiting, completing});
  EXPECT_EQ(summaries(), Lines{R"(n-1 POINT (1 0) {"a":"b"})"});
}

TEST_F(Osm, EachEditorsFileHasItsOwnNegativeIds) {
  const auto drawn_at = [&](int lat) {
    return scratch.write(
        std::to_string(lat),
        osm(way(-1, {-1, -2}, "a=b") +
            fmt::format(R"(<node id="-1" lon="1" lat="{0}"/><node id="-2" lon="2" lat="{0}"/>)",
                        lat)));
  };
  ingest(database, {drawn_at(7), drawn_at(8)}, {.new_ids = true});
  EXPECT_EQ(summaries(), (Lines{R"(auto:1 LINESTRING (1 7, 2 7) {"a":"b"})",
                                R"(auto:2 LINESTRING (1 8, 2 8) {"a":"b"})"}));
}

TEST_F(Osm, AHistoryInPbfIsRefusedWithAdvice) {
  if (shell(scratch, "command -v osmium").status != 0) GTEST_SKIP() << "no osmium-tool";
  output_of(scratch, "echo 'n1 v1 x1 y1' | osmium cat -F opl -o all.osh.pbf");
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "osmium time-filter",
                    [&] { ingest(database, scratch.path("all.osh.pbf")); }));
}

}  // namespace
}  // namespace varve::test
