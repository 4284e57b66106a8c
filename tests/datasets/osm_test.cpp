#include <fmt/core.h>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Osm = Loading;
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
           {R"(<node id="1" version="1"/><node id="1" version="2"/>)", "it is a change or history"},
           {R"(<action><old><node id="1"/></old></action>)", "it is a change or history"},
           {R"(<node id="1" lon="nan" lat="0"/>)", R"(lon="nan" is not a finite)"},
           {R"(<node lon="0" lat="0"/>)", "an element lacks its attribute 'id'"},
           {R"(<node id="1" visible="false"/>)", "it is a change or history"},
           {R"(<way id="1"><center lon="0" lat="0"/></way>)", "Overpass's `center`"},
           {way(1, {}, "a=" + std::string(2000, 'x')), "OSM tag value is too long"},
           {"<remark> runtime error: Query timed out</remark>", "the download is incomplete"}}) {
    EXPECT_TRUE(
        fails(ErrorCode::invalid_input, "input:3: " + words, [&] { load(osm("\n\n" + objects)); }));
  }
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "change or history",
                    [&] { load(R"(<osmChange version="0.6"></osmChange>)"); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "not OSM: it starts with <kml>",
                    [&] { load("<kml></kml>"); }));
}

}  // namespace
}  // namespace varve::test
