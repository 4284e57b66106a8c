// OSM files that are merged from two dates, cross the antimeridian, or that libosmium cannot read.

#include <fmt/core.h>
#include <zstd.h>

#include <protozero/pbf_writer.hpp>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Lines = std::vector<std::string>;

class OddOsm : public Loading {
 protected:
  /// Has osmium-tool make a file of objects in its own text format.
  std::string file_of(const std::string& name, std::string_view objects) {
    scratch.write("objects.opl", objects);
    output_of(scratch, "osmium cat -O objects.opl -o " + name);
    return scratch.path(name);
  }

  std::uint64_t count_at(double x, double y) const { return database.count(Box{x, y, x, y}); }
};

TEST_F(OddOsm, TheNewestVersionWinsInAnyOrder) {
  if (shell(scratch, "command -v osmium").status != 0) GTEST_SKIP() << "no osmium-tool";
  file_of("old.pbf",
          "n1 v1 Ta=old x1 y1\nn2 v1 Ta=old x2 y2\nn3 v1 x3 y3\nn4 v1 Ta=same x4 y4\n"
          "w1 v1 Ta=old Nn1,n2\nw2 v1 Ta=same Nn2,n3\n");
  file_of("new.pbf",
          "n1 v2 x1 y1\nn2 v2 Ta=new x2 y2\nn3 v2 x5 y5\nn4 v1 Ta=same x4 y4\n"
          "w1 v2 Nn1,n2\nw2 v1 Ta=same Nn2,n3\n");
  for (const std::string command :
       {"merge old.pbf new.pbf", "cat old.pbf new.pbf", "cat new.pbf old.pbf"}) {
    for (const std::string name : {"both.pbf", "both.osm"}) {
      SCOPED_TRACE(fmt::format("{} {}", command, name));
      output_of(scratch, fmt::format("osmium {} -O -o {} 2>&1", command, name));
      start_again();
      ingest(database, scratch.path(name));
      EXPECT_EQ(summaries(),
                (Lines{R"(n2 POINT (2 2) {"a":"new"})", R"(n4 POINT (4 4) {"a":"same"})",
                       R"(w2 LINESTRING (2 2, 5 5) {"a":"same"})"}));
      start_again();
      ingest(database, scratch.path(name), {.where = {{"a", "old"}}});
      EXPECT_EQ(summaries(), Lines());
    }
  }
}

TEST_F(OddOsm, AnAreaCrossesTheAntimeridianButAntarcticaDoesNot) {
  if (shell(scratch, "command -v osmium").status != 0) GTEST_SKIP() << "no osmium-tool";
  ingest(database,
         file_of("a.osm",
                 "n1 x179 y0\nn2 x-179.3 y0\nn3 x-178 y2\nn4 x-179 y4\nn5 x179 y4\nn6 x179.5 "
                 "y1\nn7 x-179.5 y1\nn8 x179.5 y2\n"
                 "n11 x-180 y-85\nn12 x180 y-85\nn13 x180 y-70\nn14 x0 y-65\nn15 x-180 y-70\n"
                 "n21 x179 y9\nn22 x180 y9\nn23 x-180 y9\nn24 x-179 y9\n"
                 "w1 Nn1,n2,n3\nw2 Nn3,n4,n5,n1\nw3 Nn6,n7,n8,n6\nw4 Tplace=continent "
                 "Nn11,n12,n13,n14,n15,n11\n"
                 "w5 Troute=ferry Nn21,n22,n23,n24\nr1 Ttype=multipolygon,a=b "
                 "Mw1@outer,w2@outer,w3@inner\n"));
  EXPECT_EQ(count_at(179.2, 3) + count_at(-179, 2) + count_at(0, -75), 3);
  EXPECT_EQ(count_at(0, 2) + count_at(179.8, 1.2) + count_at(0, 9), 0);
  EXPECT_TRUE(has(database.get("r1").value().geometry().to_wkt(), "-179.3 0"));
  EXPECT_EQ(database.get("w4").value().geometry().outline().points.size(), 6);
}

/// One block of a PBF file, compressed with Zstandard or not at all.
std::string pbf_block(const std::string& type, const std::string& raw, bool uses_zstd) {
  std::string packed(ZSTD_compressBound(raw.size()), '\0');
  packed.resize(ZSTD_compress(packed.data(), packed.size(), raw.data(), raw.size(), 1));
  std::string blob;
  protozero::pbf_writer(blob).add_int32(2, static_cast<std::int32_t>(raw.size()));
  protozero::pbf_writer(blob).add_bytes(uses_zstd ? 7 : 1, uses_zstd ? packed : raw);
  std::string header;
  protozero::pbf_writer(header).add_string(1, type);
  protozero::pbf_writer(header).add_int32(3, static_cast<std::int32_t>(blob.size()));
  return std::string(3, '\0') + static_cast<char>(header.size()) + header + blob;
}

/// A block for each node, which has the tag `a` with this value.
std::string pbf_of(const Lines& values, bool uses_zstd) {
  std::string features;
  protozero::pbf_writer(features).add_string(4, "OsmSchema-V0.6");
  std::string file = pbf_block("OSMHeader", features, uses_zstd);
  std::int64_t id = 0;
  for (const std::string& value : values) {
    std::string strings;
    for (const std::string& text : Lines{"", "a", value})
      protozero::pbf_writer(strings).add_bytes(1, text);
    std::string node;
    protozero::pbf_writer(node).add_sint64(1, ++id);
    protozero::pbf_writer(node).add_bytes(2, "\1");
    protozero::pbf_writer(node).add_bytes(3, "\2");
    protozero::pbf_writer(node).add_sint64(8, 20'000'000);
    protozero::pbf_writer(node).add_sint64(9, 10'000'000);
    std::string group;
    protozero::pbf_writer(group).add_message(1, node);
    std::string block;
    protozero::pbf_writer(block).add_message(1, strings);
    protozero::pbf_writer(block).add_message(2, group);
    file += pbf_block("OSMData", block, uses_zstd);
  }
  return file;
}

TEST_F(OddOsm, ZstandardIsReadAndATagThatIsTooLongCostsOneFeature) {
  const Lines expected = {R"(n1 POINT (1 2) {"a":"b"})", R"(n3 POINT (1 2) {"a":"c"})"};
  load(pbf_of({"b"}, true));
  EXPECT_EQ(summaries(), Lines{expected[0]});

  const Lines values = {"b", std::string(1025, 'x'), "c"};
  std::string xml = "<osm>";
  for (std::size_t i = 0; i < values.size(); ++i)
    xml += fmt::format(R"(<node id="{}" lon="1" lat="2"><tag k="a" v="{}"/></node>)", i + 1,
                       values[i]);
  for (const std::string& file : {pbf_of(values, false), pbf_of(values, true), xml + "</osm>"}) {
    for (const bool updatable : {false, true}) {
      start_again();
      EXPECT_TRUE(fails(ErrorCode::invalid_input, "1,024 bytes that OSM allows (`skip_invalid`",
                        [&] { load(file); }));
      const IngestReport report = load(file, {.skip_invalid = true, .updatable = updatable});
      EXPECT_EQ(summaries(), expected);
      EXPECT_EQ(report.inserted + report.replaced, 2);
      EXPECT_EQ(report.skipped.at("invalid"), 1);
      EXPECT_TRUE(has(report.warnings.at(0), "n2: a tag is longer"));
    }
  }
}

}  // namespace
}  // namespace varve::test
