#include "tests/datasets/osm/updating.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

class EditorFiles : public Updating {
 protected:
  EditorFiles() { ingest(database, given("base.osm"), {.updatable = true}); }

  static std::string given(const std::string& name) {
    return source_path("tests/cases/files/editor/" + name);
  }

  IngestReport upload(const std::string& generator, const std::string& sections) {
    return apply_changes(
        database,
        {scratch.write("upload.osc", fmt::format(R"(<osmChange generator="{}">{}</osmChange>)",
                                                 generator, sections))});
  }

  const Texts whole_road = {R"(w5 LINESTRING (1 1, 2 2, 4 4) {"highway":"path"})"};
  const Texts short_road = {R"(w5 LINESTRING (1 1, 2 2) {"highway":"path"})"};
  const std::string shortening =
      R"(<modify><way id="5" version="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/></way></modify>)";
  const std::string deleting_node_4 = R"(<delete><node id="4" version="1"/></delete>)";
};

TEST_F(EditorFiles, AreAppliedWholeAndThenFollowedByOsmsNextVersion) {
  EXPECT_EQ(apply_changes(database, {given("upload.osc")}).warnings, Texts());
  EXPECT_EQ(summaries(), short_road);
  EXPECT_EQ(apply_changes(database, {given("upload.osc")}).replaced, 0);
  change(
      R"(<modify><way id="5" version="2"><nd ref="2"/><nd ref="1"/><tag k="a" v="b"/></way></modify>)");
  EXPECT_EQ(summaries(), Texts{R"(w5 LINESTRING (2 2, 1 1) {"a":"b"})"});
}

TEST_F(EditorFiles, KeepWhatIsStillUsed) {
  EXPECT_EQ(apply_changes(database, {given("if-unused.osc")}).skipped.at("still-used"), 1);
  EXPECT_EQ(summaries(), whole_road);
  change(
      R"(<create><relation id="9" version="1"><member type="way" ref="5"/></relation></create>)");
  const std::string road = R"(<node id="1" version="1"/><way id="5" version="1"/>)";
  EXPECT_EQ(change(R"(<delete if-unused="true">)" + road + "</delete>").skipped.at("still-used"),
            2);
  EXPECT_EQ(summaries(), whole_road);
  const IngestReport all =
      change(R"(<delete if-unused="true">)" + road + R"(<relation id="9" version="1"/></delete>)");
  EXPECT_EQ(all.deleted, 1);
  EXPECT_FALSE(all.skipped.contains("still-used"));
}

TEST_F(EditorFiles, AreKnownByTheirGeneratorOrTheirVersions) {
  EXPECT_EQ(upload("JOSM", "<modify>" + tagged_node(1) + "</modify>").inserted, 1);
  upload("Vespucci/20.1", R"(<modify><node id="1" version="1" lon="1" lat="1"/></modify>)");
  EXPECT_EQ(summaries(), whole_road);

  // Nothing of this would apply as a diff either, so it is not taken for an edit.
  EXPECT_TRUE(has(upload("iDiff", shortening).warnings.at(0), "no higher version"));
  EXPECT_EQ(summaries(), whole_road);
  upload("some script", deleting_node_4 + shortening);
  EXPECT_EQ(summaries(), short_road);

  change("<create>" + tagged_node(7) + tagged_node(8) + "</create>");
  upload("some script",
         R"(<modify><node id="7" version="1" lon="1" lat="1"><tag k="a" v="c"/></node></modify>
      <delete><node id="8" version="1"/></delete>)");
  EXPECT_EQ(summaries(), (Texts{R"(n7 POINT (1 1) {"a":"c"})", short_road.front()}));
}

TEST_F(EditorFiles, AreRefusedWholeIfTheyCannotBeAppliedWhole) {
  const std::string creating = "<create>" + tagged_node(-1, 0) + "</create>";
  EXPECT_TRUE(fails(ErrorCode::invalid_input,
                    "upload.osc: it is an editor's file that deletes node 4, which way 5",
                    [&] { upload("JOSM", creating + deleting_node_4); }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "gives way 5 the node 77", [&] {
    upload("iD", R"(<modify><way id="5" version="1"><nd ref="1"/><nd ref="77"/></way></modify>)");
  }));
  change(R"(<modify><node id="4" version="2" lon="4" lat="4"/></modify>)");
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "version 1 of node 4, and the store has version 2",
                    [&] { upload("iD", creating + shortening + deleting_node_4); }));
  EXPECT_EQ(summaries(), whole_road);
}

}  // namespace
}  // namespace varve::test
