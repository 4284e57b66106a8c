#include <fmt/core.h>

#include <cmath>
#include <set>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

class PublicData : public Loading {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(data_path("other"))) GTEST_SKIP() << "no test data";
    if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
    if (shell(scratch, "command -v osmium && command -v ogr2ogr").status != 0)
      GTEST_SKIP() << "no osmium-tool or gdal-bin";
  }

  IngestReport load_anew(const std::string& name, const IngestOptions& options = {}) {
    start_again();
    return ingest(database, data_path(name), options);
  }
};

TEST_F(PublicData, EachFileLoadsWhole) {
  for (const auto& [name, count] : std::map<std::string, std::uint64_t>{
           {"geojson/africa.geojson", 56},
           {"geojson/dateline.geojson", 11},
           {"geojson/dc-crossing-guards.geojson", 178},
           {"geojson/islands-bom.json", 2},
           {"geojson/knox-roads.ndjson", 53},
           {"geojson/ne_110m_admin_0_countries.geojson", 177},
           {"geojson/ne_50m_admin_0_countries.geojson", 241},
           {"geojson/ne_50m_populated_places.geojson", 1249},
           {"geojson/ne_50m_rivers_lake_centerlines.geojson", 462},
           {"geojson/suites/georust/countries.geojson", 180},
           {"geojson/suites/georust/geometry_collection.geojson", 1},
           {"geojson/usgs-earthquakes.geojson", 1707},
           {"geojson/wilderness-rs.geojsons", 2},
           {"geojson/world-countries.geojson", 180},
           {"other/NY8_utm18.gpkg", 281},
           {"other/airports.csv", 3376},
           {"other/countries.fgb", 179},
           {"other/coutwildrnp.shp", 67}}) {
    EXPECT_EQ(load_anew(name, {.new_ids = true}).inserted, count) << name;
  }
}

TEST_F(PublicData, GisFilesAndTablesEqualTheirConversionByOgr2ogr) {
  for (const std::string name :
       {"NY8_utm18.gpkg", "countries.fgb", "coutwildrnp.shp", "airports.csv"}) {
    load_anew("other/" + name);
    std::vector<Feature> direct;
    for (const Feature& feature : database.query()) direct.push_back(feature);
    // GDAL 3.13 fails if a driver is given an option that it does not have.
    const char* const options = name.ends_with("csv")
                                    ? "-oo X_POSSIBLE_NAMES=longitude -oo "
                                      "Y_POSSIBLE_NAMES=latitude -oo KEEP_GEOM_COLUMNS=NO"
                                    : "";
    output_of(scratch, fmt::format("ogr2ogr -f GeoJSON {}.json '{}' -s_srs {} -t_srs EPSG:4326 {}",
                                   name, data_path("other/" + name).string(),
                                   name.starts_with("NY8") ? "EPSG:32618" : "EPSG:4326", options));
    start_again();
    ASSERT_EQ(ingest(database, scratch.path(name + ".json"), {.new_ids = true}).inserted,
              direct.size());
    for (const Feature& feature : direct) {
      const Feature converted = database.get(feature.id()).value();
      const Outline ours = feature.geometry().outline();
      const Outline theirs = converted.geometry().outline();
      ASSERT_EQ(ours.parts, theirs.parts) << name;
      for (std::size_t i = 0; i < ours.points.size(); ++i) {
        ASSERT_NEAR(ours.points[i].x, theirs.points[i].x, 1e-9) << name;
        ASSERT_NEAR(ours.points[i].y, theirs.points[i].y, 1e-9) << name;
      }
      // The other two have real numbers, which GDAL spells in its own way.
      if (name.ends_with("fgb") || name.ends_with("csv")) {
        ASSERT_EQ(feature.properties(), converted.properties());
      }
    }
  }
}

TEST_F(PublicData, TheTwoBristolFilesAgreeToWithinTheDatumShift) {
  const auto points_of = [&](const std::string& name) {
    load_anew("geojson/bristol-" + name + ".geojson");
    return database.get("auto:1").value().geometry().outline().points;
  };
  const std::vector<Point> degrees = points_of("crs84");
  const std::vector<Point> projected = points_of("epsg27700");
  ASSERT_EQ(degrees.size(), projected.size());
  double farthest = 0;
  for (std::size_t i = 0; i < degrees.size(); ++i) {
    farthest = std::max(farthest, std::hypot((degrees[i].x - projected[i].x) * 69'500,
                                             (degrees[i].y - projected[i].y) * 111'250));
  }
  EXPECT_LT(farthest, 3) << "metres; with no shift it would be over 100";
}

TEST_F(PublicData, OfTheLintersBadFilesOnlyTheUnambiguousLoad) {
  const std::set<std::string> harmless = {"bad-polygon-interiorring-rhr",
                                          "bad-properties-as-array",
                                          "bbox-4or6elements",
                                          "bbox-contains-string",
                                          "bbox-string",
                                          "different-first-size",
                                          "excessive_precision_truncated",
                                          "feature_changed_semantics",
                                          "featurecollection-type-case",
                                          "featurecollection_changed_semantics",
                                          "geometrycollection_nested",
                                          "geometrycollection_single",
                                          "point-toomany",
                                          "polygon_winding_order"};
  for (const auto& entry :
       std::filesystem::directory_iterator(data_path("geojson/suites/geojsonhint/bad"))) {
    const auto load_it = [&] { ingest(database, entry.path()); };
    EXPECT_EQ(bool(fails(ErrorCode::invalid_input, entry.path().string() + ":", load_it)),
              !harmless.contains(entry.path().stem()))
        << entry.path();
  }
}

TEST_F(PublicData, OddOsmFilesEqualTheirCleanCopyByOsmium) {
  for (const std::string name :
       {"osm/baltimore.osm.pbf", "osm/fiji-ferry.osm.pbf", "osm/monaco-lz4.osm.pbf",
        "osm/helsinki.osm.pbf", "osm/andorra-2018.osm.bz2", "osm-testdata/64bit_ids.osm",
        "osm-testdata/tag_lengths.osm"}) {
    const IngestReport report = load_anew(name);
    EXPECT_GT(report.inserted, 0);
    const std::vector<std::string> direct = features();
    output_of(scratch, "osmium sort -O -o clean.pbf '" + data_path(name).string() + "'");
    start_again();
    EXPECT_EQ(ingest(database, scratch.path("clean.pbf")).skipped, report.skipped) << name;
    EXPECT_TRUE(features() == direct) << name;
  }
}

TEST_F(PublicData, DownloadsAndEditorsFilesLoadAndChangeFilesDoNot) {
  load_anew("osm/overpass-staffordshire.osm");
  // Its own <bounds>.
  EXPECT_EQ(database.get("r195444").value().geometry().bounds(),
            (Box{-2.4707898, 52.4232438, -1.5853561, 53.2262240}));
  EXPECT_EQ(load_anew("osm/api-map.json").inserted, 10);
  EXPECT_EQ(load_anew("osm/josm-roundabout.osm").inserted, 90);
  for (const char* const name : {"osm/minute_871.osc", "osm/andorra-2016-to-2017.osc.gz"})
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "change", [&] { load_anew(name); }));
}

TEST_F(PublicData, OverlappingExtractsEqualTheirMerger) {
  output_of(scratch, fmt::format(R"(set -e
    osmium extract -s simple -b 1,42,1.56,43 -o west.pbf '{0}'
    osmium extract -s simple -b 1.55,42,2,43 -o east.osm '{0}'
    osmium merge west.pbf east.osm -o both.pbf)",
                                 data_path("osm/andorra-2016.osm.pbf").string()));
  const IngestReport merged = ingest(database, scratch.path("both.pbf"));
  const std::vector<std::string> expected = features();
  start_again();
  const IngestReport report =
      ingest(database, {scratch.path("east.osm"), scratch.path("west.pbf")});
  EXPECT_TRUE(features() == expected);
  EXPECT_EQ(report.skipped, merged.skipped);
  EXPECT_EQ(report.replaced, 0);
}

}  // namespace
}  // namespace varve::test
