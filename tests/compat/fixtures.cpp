#include "tests/compat/fixtures.h"

#include <fmt/core.h>

namespace varve::test {
namespace {

/// Of tests/cases/ways.osm.
Model model_of_ways() {
  Model model;
  const std::string ring = "(1 1, 1.1 1, 1.1 1.1, 1 1.1, 1 1)";
  model.put("n10", "POINT (2 2)", R"({"amenity":"bench"})");
  model.put("w10", "POLYGON (" + ring + ")", R"({"building":"yes"})");
  model.put("w11", "LINESTRING " + ring, R"({"highway":"primary"})");
  model.put("w12", "POLYGON (" + ring + ")", R"({"highway":"pedestrian","area":"yes"})");
  model.put("w13", "LINESTRING " + ring, R"({"leisure":"track","area":"no"})");
  model.put("r10", "MULTIPOLYGON ((" + ring + "))", R"({"landuse":"meadow"})");
  return model;
}

}  // namespace

Model model_of_format_1() {
  Model model = model_of_ways();
  for (int n = 0; n < 600; ++n) {
    if (n == 5 || (n >= 200 && n < 220)) continue;
    const int x = n % 30;
    const int y = n / 30 + (n == 6 || (n >= 100 && n < 140) ? 40 : 0);
    const bool is_line = n % 10 == 0;
    model.put(std::to_string(n),
              is_line ? fmt::format("LINESTRING ({0} {1}, {0}.5 {1}.5)", x, y)
                      : fmt::format("POINT ({} {})", x, y),
              fmt::format(R"({{"kind":"{}","n":"{:040}"}})", is_line ? "line" : "point", n));
  }
  model.put("lighthouse-of-the-north",
            "POLYGON Z ((-3 60 1, -2 60 2, -2.123456789012 61 3, -3 60 1))", "null");
  model.put("1e3", "", R"({"name":"Ærø"})");
  return model;
}

const std::vector<Lanes>& lanes_of_format_1_killed() {
  static const std::vector<Lanes> all = {
      {R"({"lanes":2})", true, true},
      {R"({"lanes":2.0})", true, true},
      {R"({"lanes":"2"})", true, true},
      {R"({"lanes":20e-1})", true, true},
      {R"({ "lanes" : 2 })", true, true},
      {R"({"lanes":2,"lanes":3})", true, true},
      {R"({"l\u0061nes":"\u0032"})", true, true},
      {R"({"lanes":3,"lanes":2})", false, true},
      {R"({"lanes":"2.0"})", false, true},
      {R"({"lanes":" 2"})", false, true},
      {R"({"lanes":[2]})", false, true},
      {R"({"lanes":false})", false, true},
      {R"({"lanes":null,"lanes":2})", false, false},
      {R"({"road":{"lanes":2}})", false, false},
      {R"({"Lanes":2})", false, false},
      {"{}", false, false},
      {"null", false, false},
  };
  return all;
}

Model model_of_format_1_killed() {
  Model model = model_of_ways();
  for (std::size_t n = 0; n < 170; ++n) {
    if (n >= 51 && n < 68) continue;
    const bool has_moved = n < 51;
    model.put(std::to_string(n),
              fmt::format("POINT ({} {})", n % 20, n / 20 + (has_moved ? 40 : 0)),
              lanes_of_format_1_killed()[(n + (has_moved ? 5 : 0)) % 17].properties);
  }
  return model;
}

std::set<int> versions_in(const std::map<std::string, std::string>& files) {
  std::set<int> versions;
  for (const auto& [name, bytes] : files) {
    if (name != "varve.lock") versions.insert(bytes.at(8));
  }
  return versions;
}

}  // namespace varve::test
