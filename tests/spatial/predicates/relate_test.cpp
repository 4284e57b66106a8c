#include "spatial/predicates/relate.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <map>
#include <random>

#include "spatial/feature/access.h"
#include "tests/support/long_form.h"
#include "tests/support/oracle.h"

namespace varve::spatial {
namespace {

using test::OracleShape;

constexpr std::array all_predicates = {
    Predicate::intersects, Predicate::within,     Predicate::contains,
    Predicate::covers,     Predicate::covered_by, Predicate::touches,
    Predicate::crosses,    Predicate::overlaps,   Predicate::equals};

bool relates(const std::string& a, Predicate predicate, const std::string& b) {
  const Geometry first = Geometry::from_wkt(a);
  const Geometry second = Geometry::from_wkt(b);
  EdgeTree first_tree({encoded(first)});
  EdgeTree second_tree({encoded(second)});
  return Relate().holds(first_tree, predicate, second_tree);
}

/// Shapes on a grid so small that shared vertices and edges are the rule. Their edges run along an
/// axis or a diagonal, so every crossing has exact coordinates, and GEOS rounds nothing.
class GridShapes {
 public:
  explicit GridShapes(unsigned seed) : random_(seed) {}

  int up_to(int most) { return std::uniform_int_distribution(0, most)(random_); }

  std::string path(bool is_closed) {
    const int first_x = up_to(size);
    const int first_y = up_to(size);
    std::string text = fmt::format("({} {}", first_x, first_y);
    int x = first_x;
    int y = first_y;
    const auto go_to = [&](int to_x, int to_y) {
      const int diagonal = up_to(1) * std::min(std::abs(to_x - x), std::abs(to_y - y));
      x += to_x > x ? diagonal : -diagonal;
      y += to_y > y ? diagonal : -diagonal;
      text += fmt::format(",{} {},{} {},{} {}", x, y, to_x, y, to_x, to_y);
      x = to_x;
      y = to_y;
    };
    for (int left = up_to(1); left >= 0; --left) go_to(up_to(size), up_to(size));
    if (is_closed) go_to(first_x, first_y);
    return text + ")";
  }

  std::string any() {
    const std::array forms = {"POINT ({0})",
                              "MULTIPOINT ({0}, {1})",
                              "LINESTRING {2}",
                              "MULTILINESTRING ({2}, {3})",
                              "POLYGON ({4})",
                              "POLYGON ({4})",
                              "POLYGON ((-1 -1, 5 -1, 5 5, -1 5, -1 -1), {4})",
                              "MULTIPOLYGON (({4}), ({5}))"};
    const std::array<std::string, 6> parts = {point(),     point(),    path(false),
                                              path(false), path(true), path(true)};
    return fmt::format(fmt::runtime(forms.at(static_cast<std::size_t>(up_to(forms.size() - 1)))),
                       parts[0], parts[1], parts[2], parts[3], parts[4], parts[5]);
  }

  std::string valid() {
    for (;;) {
      if (std::string wkt = any(); OracleShape::from_wkt(wkt).is_valid()) return wkt;
    }
  }

 private:
  static constexpr int size = 4;

  std::string point() {
    const int x = up_to(size);
    return fmt::format("{} {}", x, up_to(size));
  }

  std::mt19937 random_;
};

TEST(Relate, AgreesWithGeosOnValidShapesThatShareVerticesAndEdges) {
  GridShapes shapes(1);
  std::map<Predicate, int> hits;
  const unsigned rounds = test::is_long_form() ? 300'000 : 7000 / test::thinning;
  for (unsigned round = 0; round < rounds; ++round) {
    const std::string a = shapes.valid();
    const std::string b = round % 100 == 0 ? a : shapes.valid();
    for (const Predicate predicate : all_predicates) {
      const bool expected = OracleShape::from_wkt(a).holds(predicate, OracleShape::from_wkt(b));
      ASSERT_EQ(relates(a, predicate, b), expected)
          << a << ' ' << static_cast<int>(predicate) << ' ' << b;
      hits[predicate] += expected ? 1 : 0;
    }
  }
  for (const Predicate predicate : all_predicates) EXPECT_GT(hits[predicate], 5);
}

TEST(Relate, TakesTheInteriorOfACollectionFromAllItsParts) {
  const std::string square = "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))";
  const std::string park = "GEOMETRYCOLLECTION (" + square + ", POINT (20 20))";
  for (const char* const inside : {"POINT (5 5)", "POINT (20 20)", "LINESTRING (1 1, 2 2)",
                                   "POLYGON ((0 0, 5 0, 5 5, 0 0))", "MULTIPOINT (5 5, 20 20)"}) {
    EXPECT_TRUE(relates(park, Predicate::contains, inside)) << inside;
    EXPECT_TRUE(relates(inside, Predicate::within, park)) << inside;
  }
  EXPECT_TRUE(relates(park, Predicate::touches, "POINT (10 5)"));
  EXPECT_TRUE(relates(park, Predicate::contains, square));
  EXPECT_FALSE(relates(park, Predicate::equals, square));

  // The line leaves the triangle where no double lies.
  const std::string both =
      "GEOMETRYCOLLECTION (POLYGON ((0 0, 3 0, 0 7, 0 0)), LINESTRING (0 1, 9 2))";
  EXPECT_TRUE(relates(both, Predicate::covers, "LINESTRING (0 1, 9 2)"));

  const std::array<std::string, 4> corners = {"0 0", "10 0", "10 10", "0 10"};
  for (std::size_t first = 0; first < corners.size(); ++first) {
    std::vector<std::string> ring;
    for (std::size_t i = 0; i <= corners.size(); ++i) ring.push_back(corners.at((first + i) % 4));
    const std::string turned =
        fmt::format("GEOMETRYCOLLECTION (POLYGON (({})), POINT (20 20))", fmt::join(ring, ","));
    EXPECT_TRUE(relates("LINESTRING (5 5, 15 5)", Predicate::crosses, turned)) << turned;
    EXPECT_FALSE(relates("LINESTRING (0 0, 5 5)", Predicate::crosses, turned)) << turned;
    EXPECT_TRUE(relates(turned, Predicate::equals, park)) << turned;
  }
}

TEST(Relate, TellsCrossingsApartThatNoDoubleDoes) {
  // Both lines cross y = 0 at exactly a third; moved by the least step, one no longer does.
  const std::string wedges =
      "MULTIPOLYGON (((0 -1, 1 2, -5 2, -5 -1, 0 -1)), ((0 -2, 6 -2, 6 4, {} 4, 0 -2)))";
  const std::string road = "LINESTRING (-1 0, 2 0)";
  EXPECT_TRUE(relates(fmt::format(fmt::runtime(wedges), 1), Predicate::covers, road));
  EXPECT_TRUE(relates(fmt::format(fmt::runtime(wedges), std::nextafter(1.0, 0.0)),
                      Predicate::covers, road));
  EXPECT_FALSE(relates(fmt::format(fmt::runtime(wedges), std::nextafter(1.0, 2.0)),
                       Predicate::covers, road));
}

TEST(Orientation, IsExactNextToALineAtAnyScale) {
  for (const int exponent : {-1060, -500, 0, 500, 1015}) {
    const auto scaled = [&](double x, double y) {
      return Vertex{std::ldexp(x, exponent), std::ldexp(y, exponent)};
    };
    Vertex near = scaled(0.5, 0.5);
    for (int east = 0; east < 12; ++east, near.x = std::nextafter(near.x, rtree::infinity)) {
      near.y = scaled(0.5, 0.5).y;
      for (int north = 0; north < 12; ++north, near.y = std::nextafter(near.y, rtree::infinity))
        ASSERT_EQ(side_of(near, scaled(12, 12), scaled(24, 24)), std::clamp(north - east, -1, 1))
            << exponent;
    }
  }
}

}  // namespace
}  // namespace varve::spatial
