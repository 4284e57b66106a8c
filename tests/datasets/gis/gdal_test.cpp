#include <fmt/core.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cmath>
#include <numbers>

#include "tests/datasets/loading.h"
#include "tests/support/checks.h"

namespace varve::test {
namespace {

using Lines = std::vector<std::string>;

constexpr std::string_view places = R"({"type":"FeatureCollection","features":[
{"type":"Feature","geometry":{"type":"Point","coordinates":[10,50,7]},"properties":{"name":"Mühle"}},
{"type":"Feature","geometry":{"type":"Point","coordinates":[9.1,51.3,8]},"properties":{"name":"b"}}]})";

class Gdal : public Loading {
 protected:
  void SetUp() override {
    if (VARVE_WITH_GDAL == 0) GTEST_SKIP() << "built without GDAL";
    if (shell(scratch, "command -v ogr2ogr && command -v zip").status != 0)
      GTEST_SKIP() << "no gdal-bin or zip";
    scratch.write("places.geojson", places);
  }

  IngestReport load_anew(std::string_view name, const IngestOptions& options = {}) {
    start_again();
    return ingest(database, scratch.path(name), options);
  }

  /// Whether the store has the two places, to about a centimetre.
  testing::AssertionResult has_the_places() const {
    const auto is_at = [&](double x, double y) {
      return database.count(Box{x - 1e-7, y - 1e-7, x + 1e-7, y + 1e-7}) == 1;
    };
    if (database.count() == 2 && is_at(10, 50) && is_at(9.1, 51.3))
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << testing::PrintToString(features());
  }

  testing::AssertionResult refuses(std::string_view name, std::string_view words,
                                   const IngestOptions& options = {}) {
    return fails(ErrorCode::invalid_input, words, [&] { load_anew(name, options); });
  }
};

TEST_F(Gdal, EachFormatGivesLongitudeFirstInDegrees) {
  // EPSG:31467 has its northing first, and EPSG:4326 its latitude.
  output_of(scratch, R"(set -e
    for f in a.shp a.fgb a.kml a.kmz a.gpx a.gml a.gdb; do ogr2ogr $f places.geojson; done
    for f in b.shp b.gpkg b.gml; do ogr2ogr -t_srs EPSG:31467 $f places.geojson; done
    mkdir in; cp b.shp b.shx b.dbf b.prj in; zip -qr shapes.bin in; zip -qr base.zip a.gdb
    gzip < b.gpkg > packed; mv a.kml kml.txt; rm b.xsd)");
  const auto before = std::distance(std::filesystem::directory_iterator(scratch.path("")), {});
  for (const char* const name : {"a.shp", "a.fgb", "kml.txt", "a.kmz", "a.gpx", "a.gml", "a.gdb",
                                 "b.shp", "b.gpkg", "b.gml", "shapes.bin", "base.zip", "packed"}) {
    EXPECT_EQ(load_anew(name).warnings, Lines{}) << name;
    EXPECT_TRUE(has_the_places()) << name;
    EXPECT_TRUE(has(features().at(0) + features().at(1), "Mühle")) << name;
  }
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(scratch.path("")), {}), before);
  EXPECT_EQ(output_of(scratch, "cat shapes.bin | varve ingest s - && varve query s --count"),
            "2\n");
}

TEST_F(Gdal, FieldsKeepTheirTypesAndRowNumbersAreNoIds) {
  const std::string properties =
      R"({"big":9007199254740993,"r":0.1,"b":true,"d":"2020-01-02","n":null,)"
      R"("t":"2020-01-02T03:04:05.250Z","o":{"x":[1]}})";
  scratch.write("in.geojson", R"({"type":"Feature","id":7,"properties":)" + properties +
                                  R"(,"geometry":{"type":"Point","coordinates":[0.1,0.7,-3]}})");
  output_of(scratch, "ogr2ogr -preserve_fid a.gpkg in.geojson");
  load_anew("a.gpkg");
  EXPECT_EQ(summaries(), Lines{"auto:1 POINT Z (0.1 0.7 -3) " + properties});
  load_anew("a.gpkg", {.id_property = "big"});
  EXPECT_TRUE(database.get(9007199254740993));
  load_anew("a.gpkg", {.id_property = "fid"});
  EXPECT_TRUE(database.get(7));
}

TEST_F(Gdal, CurvesBecomeLinesAndMeasuresGo) {
  scratch.write("in.csv",
                "n,WKT\n1,\"CURVEPOLYGON(CIRCULARSTRING(-1 0,1 0,-1 0))\"\n"
                "2,\"LINESTRING M(0 0 5,1 1 6)\"\n3,\"TIN(((0 0,0 1,1 0,0 0)))\"\n4,\n");
  output_of(scratch, "ogr2ogr -select n a.gpkg in.csv");
  EXPECT_TRUE(has(load_anew("a.gpkg").warnings.at(0), "measures (M) were dropped, in 1 feature"));
  const Lines found = summaries();
  EXPECT_EQ(
      Lines(found.begin() + 1, found.end()),
      (Lines{R"(auto:2 LINESTRING (0 0, 1 1) {"n":"2"})",
             R"(auto:3 MULTIPOLYGON (((0 0, 0 1, 1 0, 0 0))) {"n":"3"})", R"(auto:4  {"n":"4"})"}));
  const Outline circle = database.get("auto:1").value().geometry().outline();
  EXPECT_EQ(circle.parts.at(0).type, GeometryType::polygon);
  EXPECT_GT(circle.points.size(), 50);
  for (const Point& point : circle.points) EXPECT_NEAR(std::hypot(point.x, point.y), 1, 1e-9);
}

TEST_F(Gdal, SeveralLayersAreListedAndEmptyOnesPassedOver) {
  output_of(scratch,
            "ogr2ogr -nln all a.gpkg places.geojson && "
            "ogr2ogr -update -nln first -limit 1 a.gpkg places.geojson");
  EXPECT_TRUE(refuses("a.gpkg", "`layer`: 'all', 'first'"));
  EXPECT_TRUE(refuses("a.gpkg", "no layer 'x'; `layer` may be 'all', 'first'", {.layer = "x"}));
  EXPECT_EQ(load_anew("a.gpkg", {.layer = "first"}).inserted, 1);
}

TEST_F(Gdal, AShapefileFollowsItsCodePageAndOwnsUpToMissingParts) {
  output_of(scratch, "ogr2ogr -t_srs EPSG:3857 -lco ENCODING=CP850 a.shp places.geojson");
  const auto first = [&] { return std::string(database.get("auto:1").value().properties()); };
  load_anew("a.shp");
  EXPECT_EQ(first(), R"({"name":"Mühle"})");
  output_of(scratch, "rm a.cpg");
  EXPECT_TRUE(has(load_anew("a.shp").warnings.back(), "`encoding`"));
  load_anew("a.shp", {.encoding = "CP850"});
  EXPECT_EQ(first(), R"({"name":"Mühle"})");

  output_of(scratch, "rm a.prj a.dbf");
  EXPECT_TRUE(refuses("a.shp", "`crs`"));
  EXPECT_TRUE(has(load_anew("a.shp", {.crs = "EPSG:3857"}).warnings.at(0), "no .dbf"));
  EXPECT_TRUE(has_the_places());
  output_of(scratch, "ogr2ogr -limit 1 b.shp places.geojson && cp b.dbf a.dbf");
  EXPECT_TRUE(refuses("a.shp", "the .shp file has 2 records, and the .dbf file 1"));
  output_of(scratch, "rm b.shx");
  const std::string error = shell(scratch, "varve ingest s b.shp").err;
  EXPECT_TRUE(has(error, "b.shx"));
  EXPECT_FALSE(has(error, "SHAPE_RESTORE_SHX"));
}

TEST_F(Gdal, AnOptionOfAnotherFormatGetsAWarning) {
  output_of(scratch, "ogr2ogr -nln all a.gpkg places.geojson");
  scratch.write("a.csv", "name;a;b\nc;1;2\n");
  scratch.write("a.osm", R"(<osm version="0.6"><node id="1" lat="1" lon="2"/></osm>)");
  const auto idle_flags = [&](std::string_view name, const IngestOptions& options) {
    std::string flags;
    for (const std::string& warning : load_anew(name, options).warnings) {
      const std::size_t start = (scratch.path(name) + ": ").size();
      flags += warning.substr(start, warning.find("does not apply to ") - start);
    }
    return flags;
  };
  IngestOptions options{.crs = "EPSG:4326",
                        .layer = "all",
                        .id_property = "name",
                        .all_nodes = true,
                        .keep_incomplete = true,
                        .csv = {.x_column = "a", .y_column = "b", .separator = ';'}};
  EXPECT_EQ(idle_flags("a.gpkg", options), "`all_nodes` `keep_incomplete` `x_column` `separator` ");
  EXPECT_EQ(idle_flags("a.csv", options), "`layer` `all_nodes` `keep_incomplete` ");
  EXPECT_EQ(idle_flags("a.osm", options), "`crs` `id_property` `layer` `x_column` `separator` ");
  options.updatable = true;
  options.csv = {.wkt_column = "a"};
  EXPECT_EQ(idle_flags("a.osm", options), "`crs` `id_property` `layer` `wkt_column` ");
  EXPECT_EQ(idle_flags("places.geojson", options), "`layer` `wkt_column` ");
}

TEST_F(Gdal, AProjectedSystemIsNotAppliedToDegreesSilently) {
  // A degree of the equator, in Web Mercator's metres.
  scratch.write("both.csv", "easting,northing,lat,lon\n111319.49079327357,0,7,8\n");
  EXPECT_EQ(load_anew("both.csv", {.crs = "EPSG:3857"}).warnings, Lines());
  EXPECT_EQ(database.count(Box{0.999, -0.001, 1.001, 0.001}), 1);
  EXPECT_EQ(load_anew("both.csv", {.crs = "EPSG:4230"}).warnings, Lines());
  EXPECT_EQ(database.count(Box{7.9, 6.9, 8.1, 7.1}), 1);
  EXPECT_TRUE(has(load_anew("places.geojson", {.crs = "EPSG:3857"}).warnings.at(0),
                  "look like degrees were read in the units of `crs`, in 2 features"));
}

TEST_F(Gdal, GmlWithoutASchemaHasNumbersOnlyWhereAllValuesAre) {
  const auto member = [](std::string_view fields) {
    return fmt::format(
        "<gml:featureMember><a:p>{}<a:g><gml:Point><gml:pos>1 2</gml:pos></gml:Point>"
        "</a:g></a:p></gml:featureMember>",
        fields);
  };
  scratch.write("a.gml",
                R"(<a:FeatureCollection xmlns:gml="http://www.opengis.net/gml" xmlns:a="a">)" +
                    member("<a:z>10115</a:z><a:n>5221366315540807681</a:n><a:b>true</a:b><a:l>1</"
                           "a:l><a:l>2</a:l>") +
                    member("<a:z>01067</a:z><a:n>1.5E-3</a:n>") + "</a:FeatureCollection>");
  load_anew("a.gml");
  EXPECT_EQ(contents(),
            (Lines{R"(POINT (1 2) {"z":"10115","n":5221366315540807681,"b":true,"l":[1,2]})",
                   R"(POINT (1 2) {"z":"01067","n":1.5E-3})"}));
}

TEST_F(Gdal, AFileThatIsCutShortIsRefused) {
  output_of(scratch, R"(set -e
    for f in a.shp a.gpkg a.kml a.gpx; do ogr2ogr $f places.geojson; done
    ogr2ogr -lco SPATIAL_INDEX=NO a.fgb places.geojson
    truncate -s -20 a.shp a.kml a.gpx; truncate -s 9000 a.gpkg)");
  for (const std::string name : {"a.shp", "a.gpkg", "a.kml", "a.gpx"})
    EXPECT_TRUE(refuses(name, name + ":"));
  const std::string whole = read_file(scratch.path("a.fgb"));
  for (std::size_t size = whole.size() - 150; size < whole.size(); ++size) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, "input: ", [&] { load(whole.substr(0, size)); }))
        << size;
  }
}

TEST_F(Gdal, GeoJsonIsReprojectedWhereverItNamesItsSystem) {
  // These are 10 50 and 9.1 51.3 by the formulas of the spherical Mercator projection.
  const auto feature = [](double x, double y, std::string_view more = "") {
    constexpr double radius = 6378137;
    return fmt::format(
        R"({{"type":"Feature","geometry":{{"type":"Point","coordinates":[{},{}]{}}}}})",
        radius * x * std::numbers::pi / 180,
        radius * std::asinh(std::tan(y * std::numbers::pi / 180)), more);
  };
  const std::string crs = R"("crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::3857"}})";
  const std::string type = R"("type":"FeatureCollection")";
  const std::string list =
      fmt::format(R"("features":[{},{:600000}{}])", feature(10, 50), "", feature(9.1, 51.3));
  const std::string last = fmt::format("{{{},{},{}}}", type, list, crs);
  for (const std::string& text :
       {last, fmt::format("{{{},{},{}}}", crs, list, type),
        feature(10, 50, "," + crs) + feature(9.1, 51.3, R"(,"crs":3857)"),
        fmt::format(R"({{{0},"features":[{1}],{2}}} {{{0},"features":[{3}]}})", type,
                    feature(10, 50), crs, R"({"type":"Point","coordinates":[9.1,51.3]})")}) {
    start_again();
    load(text);
    EXPECT_TRUE(has_the_places()) << text.substr(0, 200);
  }
  scratch.write("last", last);
  EXPECT_EQ(output_of(scratch,
                      "iconv -t UTF-16 last | gzip | varve ingest s - && "
                      "varve query s --count --bbox 9,49.9,10.1,51.4"),
            "2\n");
  start_again();
  load(fmt::format(R"({{{},"crs":"EPSG:27700",{}}})", type, list), {.crs = "EPSG:3857"});
  EXPECT_TRUE(has_the_places());
}

TEST_F(Gdal, ASystemThatCannotBeUsedIsNeverSkipped) {
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "'EPSG:999999' cannot be turned into degrees", [&] {
    load(R"({"type":"Point","coordinates":[1,2],"crs":999999})", {.skip_invalid = true});
  }));
  EXPECT_TRUE(fails(ErrorCode::invalid_input, "input:2: the position 1e+30 0 lies outside",
                    [&] { load("x,y\n1e30,0\n", {.crs = "EPSG:32632"}); }));
  EXPECT_TRUE(is_refused(scratch, "varve ingest s places.geojson --crs nowhere", 2, "--crs"));
  EXPECT_TRUE(is_refused(scratch, "varve ingest s places.geojson --format doc", 2, "GPKG"));
  EXPECT_TRUE(is_refused(scratch, "varve ingest s places.geojson --crs 3857 --planar 0,0,1,1", 2,
                         "--planar"));
}

/// A port of this machine that takes calls and never answers.
class Listener {
 public:
  Listener() {
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}, {}};
    socklen_t size = sizeof address;
    auto* const any = reinterpret_cast<sockaddr*>(&address);
    if (bind(socket_, any, size) != 0 || listen(socket_, 99) != 0 ||
        getsockname(socket_, any, &size) != 0)
      throw std::runtime_error("cannot listen");
    url = fmt::format("http://127.0.0.1:{}", ntohs(address.sin_port));
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() { close(socket_); }

  bool was_called() const { return close(accept(socket_, nullptr, nullptr)) == 0; }

  std::string url;

 private:
  int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
};

TEST_F(Gdal, NoUrlThatAFileNamesIsFollowed) {
  const Listener listener;
  const std::string link = R"("crs":{"type":"link","properties":{"href":"URL/crs"}})";
  const std::string gml = R"(<wfs:FeatureCollection xmlns:wfs="http://www.opengis.net/wfs"
    xmlns:gml="http://www.opengis.net/gml" xmlns:a="a" xmlns:xsi="x" xmlns:xlink="l"
    xsi:schemaLocation="a URL/?SERVICE=WFS&amp;REQUEST=DescribeFeatureType&amp;TYPENAME=a:b">
    <gml:featureMember><a:b><a:c xlink:href="URL/c#d"/><a:g><gml:Point srsName="URL/srs">
    <gml:coordinates>1,2</gml:coordinates></gml:Point></a:g></a:b></gml:featureMember>
    </wfs:FeatureCollection>)";
  const std::string environment = "no_proxy=127.0.0.1 GDAL_HTTP_TIMEOUT=1 PROJ_NETWORK=ON";
  for (auto [name, text] : std::vector<std::pair<std::string, std::string>>{
           {"a.vrt", R"(<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>)"
                     R"(/vsicurl/URL/a.shp</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>)"},
           {"a.kml", R"(<kml><Document><NetworkLink><Link><href>URL/b.kml</href></Link>
              </NetworkLink><Placemark><styleUrl>URL/s.kml#s</styleUrl></Placemark></Document></kml>)"},
           {"a.gml", gml},
           {"b.gml",
            R"(<?xml version="1.0" encoding="ISO-8859-2"?><!DOCTYPE a SYSTEM "URL/d">)" + gml},
           {"a.xml", "<OGRWFSDataSource><URL>URL/wfs</URL></OGRWFSDataSource>"},
           {"a.topojson", R"({"type":"Topology","arcs":[],"objects":{},)" + link + "}"},
           {"a.geojson", R"({"type":"Point","coordinates":[1,2],)" + link + "}"},
           {"b.geojson", R"({"type":"Point","coordinates":[1,2],)"
                         R"("crs":"+proj=longlat +ellps=bessel +nadgrids=URL/grid.tif"})"}}) {
    for (const std::string before : {"/vsicurl/", ">", "\"", " ", "="}) {
      for (std::size_t at = 0; (at = text.find(before + "URL/", at)) != std::string::npos;)
        text.replace(at + before.size(), 3, listener.url);
    }
    scratch.write(name, text);
    const Outcome outcome =
        shell(scratch, fmt::format("{} timeout 20 varve ingest s {}", environment, name));
    EXPECT_LE(outcome.status, 1) << name;
    EXPECT_FALSE(listener.was_called()) << name;
  }
  shell(scratch, environment + " ogrinfo -al a.gml");
  EXPECT_TRUE(listener.was_called()) << "GDAL by itself follows it";
}

TEST(WithoutGdal, TheErrorSaysWhatToInstallAndOtherFilesLoad) {
  const Scratch scratch;
  scratch.write("a.gml", "<FeatureCollection/>");
  scratch.write("a.kml", "<kml/>");
  scratch.write("a.csv", "x,y\n1,2\n");
  const std::string ingest = "VARVE_GDAL_MODULE=/absent varve ingest s ";
  EXPECT_TRUE(is_refused(scratch, ingest + "a.gml", 1, "libgdal-dev"));
  EXPECT_TRUE(is_refused(scratch, ingest + "a.csv --crs EPSG:3857", 1, "libgdal-dev"));
  output_of(scratch, ingest + "a.csv a.kml --crs EPSG:4326");
}

}  // namespace
}  // namespace varve::test
