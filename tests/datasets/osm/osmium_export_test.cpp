#include <fmt/core.h>
#include <simdjson.h>

#include <random>
#include <sstream>

#include "tests/datasets/loading.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

struct Exported {
  std::vector<OracleShape> shapes;  ///< A closed way may be written both as a line and as an area.
  std::string tags;
};

std::string canonical(const std::string& json) {
  simdjson::dom::parser parser;
  return simdjson::minify(parser.parse(json).value());
}

/// osmium-tool 1.15 drops a position that repeats the one before it, as varve does. 1.19 keeps it.
std::string without_repeats(std::string geometry) {
  for (std::size_t at = 0; (at = geometry.find("],[", at)) != std::string::npos;) {
    const std::size_t start = geometry.rfind('[', at);
    const std::size_t size = at + 1 - start;
    if (geometry[at - 1] != ']' && geometry.compare(at + 2, size, geometry, start, size) == 0) {
      geometry.erase(at + 1, size + 1);
    } else {
      ++at;
    }
  }
  return geometry;
}

std::map<std::string, Exported> parse_export(const std::string& text) {
  std::map<std::string, Exported> objects;
  std::istringstream lines(text);
  simdjson::dom::parser parser;
  for (std::string line; std::getline(lines, line);) {
    const simdjson::dom::element feature = parser.parse(line);
    std::string id(feature["id"].get_string().value());
    if (id.front() == 'a') {  // libosmium numbers an area 2 * id, plus one for a relation.
      const std::int64_t area = std::stoll(id.substr(1));
      id = fmt::format("{}{}", area % 2 == 0 ? 'w' : 'r', area / 2);
    }
    objects[id].shapes.push_back(
        OracleShape::from_geojson(without_repeats(simdjson::minify(feature["geometry"].value()))));
    objects[id].tags = simdjson::minify(feature["properties"].value());
  }
  return objects;
}

class Extract : public Loading, public testing::WithParamInterface<const char*> {
 protected:
  void SetUp() override {
    if (!std::filesystem::exists(path)) GTEST_SKIP() << "no test data";
    start_again({.memory = 4 << 20});
    ingest(database, path);
  }

  std::string path = data_path(fmt::format("osm/{}.osm.pbf", GetParam()));
};

TEST_P(Extract, HoldsEveryObjectThatOsmiumExports) {
  const Outcome outcome =
      shell(scratch, "osmium export -f geojsonseq -x print_record_separator=false -u type_id '" +
                         path + "'");
  if (outcome.status == 127) GTEST_SKIP() << "no osmium-tool";
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  const std::map<std::string, Exported> exported = parse_export(outcome.out);
  std::map<char, int> counts;
  for (const auto& [id, object] : exported) {
    const std::optional<Feature> feature = database.get(id);
    ASSERT_TRUE(feature) << id;
    const OracleShape shape = OracleShape::from_wkt(feature->geometry().to_wkt());
    EXPECT_TRUE(std::ranges::any_of(object.shapes,
                                    [&](const OracleShape& one) { return one.is_same_as(shape); }))
        << id << " " << to_geojson(*feature);
    EXPECT_EQ(canonical(std::string(feature->properties())), object.tags) << id;
    ++counts[id.front()];
  }
  EXPECT_GT(exported.size(), 30000);
  if (std::string_view(GetParam()) == "monaco") {
    EXPECT_EQ(counts, (std::map<char, int>{{'n', 3090}, {'w', 27335}, {'r', 27}}));
  }
}

TEST_P(Extract, WindowsEqualABruteForceSearch) {
  Model model;
  std::vector<Point> centres;
  for (const Feature& feature : database.query()) {
    model.put(feature.id().to_string(), feature.geometry().to_wkt(),
              std::string(feature.properties()));
    centres.push_back(feature.geometry().outline().points.at(0));
  }
  EXPECT_GT(database.stats().indexes.at(0).merges, 0);
  std::mt19937_64 random(1);
  for (int i = 0; i < 150; ++i) {
    const Point& place = centres[random() % centres.size()];
    const double size = std::pow(10.0, -2 - i % 4);
    const auto reach = [&] { return size * static_cast<double>(random() % 8) / 4; };
    const double west = place.x - reach();
    const double south = place.y - reach();
    ASSERT_TRUE(model.answers_like(database, {west, south, west + reach(), south + reach()}));
  }
}

class AreaGrid : public Loading {
 protected:
  /// `INVALID` means that the object gives no area.
  bool holds(simdjson::dom::element area) const {
    const std::string_view type = area["from_type"];
    const std::optional<Feature> feature =
        database.get(fmt::format("{}{}", type.front(), area["from_id"].get_int64().value()));
    const std::string wkt = feature ? feature->geometry().to_wkt() : "";
    const std::string expected(area["wkt"].get_string().value());
    const bool is_area = wkt.find("POLYGON") != std::string::npos;
    if (expected == "INVALID" || !is_area) return expected == "INVALID" && !is_area;
    return OracleShape::from_wkt(wkt).covers_the_same_as(OracleShape::from_wkt(expected));
  }
};

TEST_F(AreaGrid, EveryCaseOfOsmTestdataHoldsInOneOfItsVariants) {
  if (!std::filesystem::exists(data_path("osm-testdata"))) GTEST_SKIP() << "no test data";
  ingest(database, data_path("osm-testdata/all.osm"));
  simdjson::dom::parser parser;
  int cases = 0;
  for (const simdjson::dom::element test :
       parser.load(data_path("osm-testdata/tests.json").string())) {
    simdjson::dom::object variants;
    if (test["areas"].get(variants) != simdjson::SUCCESS) continue;
    bool has_held = false;
    for (const auto [name, areas] : variants) {
      bool all_hold = true;
      for (const simdjson::dom::element area : areas.get_array()) all_hold &= holds(area);
      has_held |= all_hold;
    }
    EXPECT_TRUE(has_held) << test["test_id"].get_int64().value();
    ++cases;
  }
  EXPECT_EQ(cases, 102);
}

INSTANTIATE_TEST_SUITE_P(Osm, Extract, testing::Values("monaco", "liechtenstein", "porto"),
                         [](const auto& extract) { return std::string(extract.param); });

}  // namespace
}  // namespace varve::test
