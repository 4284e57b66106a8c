// Distances from a line or a polygon, and the nearest features within a shape.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tests/support/checks.h"
#include "tests/support/measures.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

using Distances = std::vector<std::pair<double, Id>>;

Distances distances_of(const Reader& store, const Query& query) {
  Distances all;
  for (const Feature& feature : store.query(query))
    all.emplace_back(feature.distance().value_or(-1), feature.id());
  return all;
}

double distance_between(const Geometry& stored, const Geometry& asked,
                        const Options& options = {}) {
  Database store = create_in(std::make_shared<MemoryFileSystem>(), options);
  store.put(1, stored);
  return distances_of(store, {.geometry = asked, .nearest = 1}).at(0).first;
}

TEST(NearShapes, DistancesAgreeWithProjAndThePlane) {
  std::mt19937_64 random(1);
  const auto within = [&](double reach) {
    return reach * (static_cast<double>(random() % 2000001) / 1e6 - 1);
  };
  const std::array<Point, 5> places = {{{7, 44}, {180, 60}, {-179.9, 0}, {30, 89.9}, {0, -90}}};
  for (std::size_t round = 0; round < 60; ++round) {
    const Point place = places.at(round % places.size());
    const double reach = std::array{0.001, 0.05, 0.4, 3.0}.at(round % 4);
    const auto shape = [&] {
      const Point middle{place.x + within(2 * reach), place.y + within(2 * reach)};
      const auto corner = [&] {
        return fmt::format("{} {}", middle.x + within(reach),
                           std::clamp(middle.y + within(reach), -90.0, 90.0));
      };
      const std::array corners = {corner(), corner(), corner()};
      return Geometry::from_wkt(
          random() % 3 != 0
              ? fmt::format("LINESTRING ({}, {})", corners[0], corners[1])
              : fmt::format("POLYGON (({0}, {1}, {2}, {0}))", corners[0], corners[1], corners[2]));
    };
    const Geometry a = shape();
    const Geometry b = shape();
    SCOPED_TRACE(a.to_wkt() + " " + b.to_wkt());
    EXPECT_NEAR(distance_between(a, b), between_shapes(by_proj, a, b), 1e-3);
    EXPECT_NEAR(distance_between(a, b, {.planar = Box{0, 0, 1, 1}}),
                between_shapes(in_the_plane, a, b), 1e-8);
  }
}

TEST(NearShapes, EdgesMayBeNearestInTheMiddleOfBothOrAcrossTheAntimeridian) {
  for (const auto& [one, other] :
       {std::pair("LINESTRING (0 60, 0.4 60.4)", "LINESTRING (0.02 60.4, 0.38 60.76)"),
        {"LINESTRING (10 80, 10.45 80.01)", "LINESTRING (10 80.2, 10.45 80.21)"},
        {"LINESTRING (-60 70, 60 70)", "LINESTRING (-30 40, 30 41)"},
        {"LINESTRING (179 0, 179.5 1)", "POLYGON ((-179.5 0, -178 0, -179 3, -179.5 0))"},
        {"LINESTRING (0 89, 10 89.5)", "LINESTRING (175 89.5, 190 88)"},
        {"LINESTRING (0 10, 1 11)", "LINESTRING (-179.5 -10, -179 -11)"}}) {
    const Geometry a = Geometry::from_wkt(one);
    const Geometry b = Geometry::from_wkt(other);
    EXPECT_NEAR(distance_between(a, b), between_shapes(by_proj, a, b), 1e-3) << one;
  }
  const Geometry beyond = Geometry::from_wkt("POLYGON ((170 0, 190 0, 190 9, 170 9, 170 0))");
  EXPECT_EQ(distance_between(beyond, Geometry::from_wkt("LINESTRING (-175 4, -174 5)")), 0);
  EXPECT_EQ(distance_between(Geometry::from_wkt("LINESTRING (-175 4, -174 5)"), beyond), 0);
}

TEST(NearShapes, ShortDistancesAgreeWithProjToATenthOfAMillimetre) {
  for (const double latitude : {0.0, 20.0, 45.0, -70.0, 89.0, 89.9}) {
    for (const double east : {0.0, 1e-6, 0.03, 0.0999, 0.1001}) {
      for (const double north : {0.0, 1e-6, 0.03, 0.0999}) {
        const Point from{5, latitude};
        const Point to{5 + east, latitude + north};
        EXPECT_NEAR(distance_between(to, from), by_proj(from, to), 1e-4) << latitude;
      }
    }
  }
}

TEST(NearShapes, APointIsAsFarFromACloseEdgeAsProjSays) {
  std::mt19937_64 random(2);
  for (const double latitude : {0.0, 45.0, -70.0, 89.0, 89.99}) {
    for (const double reach : {1e-5, 1e-3, 0.008, 0.05, 0.2}) {
      const auto near = [&](double times) {
        std::uniform_real_distribution<double> offset(-times * reach, times * reach);
        return Point{5 + offset(random), std::min(latitude + offset(random), 90.0)};
      };
      for (const double length : {0.1, 1.0, 30.0}) {
        const Geometry edge(Outline{{{GeometryType::line_string, 2}}, {near(length), near(1)}});
        const Point from = near(1);
        const double expected = between_shapes(by_proj, edge, from);
        EXPECT_NEAR(distance_between(edge, from), expected, 3e-4) << edge.to_wkt();
        Database store = create_in(std::make_shared<MemoryFileSystem>());
        store.put(1, edge);
        EXPECT_EQ(store.count({.near = from, .radius = expected + 3e-4}), 1) << edge.to_wkt();
      }
    }
  }
}

/// The searches are compared with a store of one feature, in which nothing can be pruned.
class NearShapesUnder : public testing::TestWithParam<std::size_t> {
 protected:
  NearShapesUnder() {
    for (int round = 0; round < 4; ++round) {
      store.flush();
      store.write(history.batch(model, 60));
    }
  }

  static Options options() {
    const std::array<Options, 3> choices = {
        {{},
         {.index = {"tiered:b=3", "zorder", "", "lazy"}},
         {.index = {"binomial:k=3", "hilbert", "", "eager", "btree"}}}};
    return choices.at(GetParam());
  }

  Geometry shape() {
    std::string wkt;
    while (wkt.empty() || wkt.ends_with("EMPTY")) wkt = history.geometry();
    return Geometry::from_wkt(wkt);
  }

  Database store = create_in(std::make_shared<MemoryFileSystem>(), options());
  History history{GetParam(), 150};
  Model model;
};

TEST_P(NearShapesUnder, ASearchFromAShapeMissesNothing) {
  for (int round = 0; round < 6; ++round) {
    const Geometry asked = shape();
    Distances all;
    for (const Feature& feature : store.query()) {
      if (feature.geometry().bounds())
        all.emplace_back(distance_between(feature.geometry(), asked), feature.id());
    }
    std::ranges::sort(all);
    SCOPED_TRACE(asked.to_wkt());
    EXPECT_EQ(distances_of(store, {.geometry = asked, .nearest = 9}),
              Distances(all.begin(), all.begin() + 9));
    std::erase_if(all, [](const auto& one) { return one.first > 400'000; });
    EXPECT_EQ(distances_of(store, {.geometry = asked, .radius = 400'000}), all);
    EXPECT_EQ(store.count({.geometry = asked, .radius = 400'000, .where = {{"colour"}}}),
              all.size());
  }
}

TEST_P(NearShapesUnder, TheNearestWithinAShapeAreThoseOfAllThatMatchIt) {
  for (int round = 0; round < 100; ++round) {
    Query query{.predicate = static_cast<Predicate>(round % 10)};
    if (round % 3 == 0) {
      query.window = history.window();
    } else {
      query.geometry = shape();
    }
    if (round % 4 == 0) query.where = {{"colour", "red"}};
    const std::multiset<std::string> matching = texts_of(store.ids(query));
    query.near = Point{round % 2 == 0 ? 1.0 : 178.0, 2};
    Distances expected = distances_of(store, {.near = query.near});
    std::erase_if(expected,
                  [&](const auto& one) { return !matching.contains(one.second.to_string()); });
    expected.resize(std::min<std::size_t>(expected.size(), 4));
    query.nearest = 4;
    ASSERT_EQ(distances_of(store, query), expected) << round;
    ASSERT_EQ(store.count(query), expected.size()) << round;
  }
}

INSTANTIATE_TEST_SUITE_P(Index, NearShapesUnder, testing::Range<std::size_t>(0, 3));

TEST(NearShapes, ReadLittleMoreThanTheirHits) {
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  WriteBatch batch;
  for (int i = 0; i < 40000; ++i) {
    const int row = i / 200;
    batch.put(i, Point{i % 200 / 100.0, row / 100.0});
  }
  store.write(batch);
  store.flush();
  const Geometry diagonal = Geometry::from_wkt("LINESTRING (0 0, 2 2)");
  const Explanation beside = store.explain({.geometry = diagonal, .radius = 10}, Answer::ids);
  EXPECT_EQ(beside.matches, 200);
  EXPECT_LT(beside.entries, 4000);
  const Explanation within = store.explain(
      {.window = Box{1.9, 1.9, 3, 3}, .near = Point{0, 0}, .nearest = 1}, Answer::ids);
  EXPECT_EQ(within.matches, 1);
  EXPECT_LT(within.entries, 1000);
  EXPECT_EQ(store.count({.window = Box{0.995, 0.995, 1.015, 1.005}, .radius = 700}), 8);
  EXPECT_EQ(store.count({.geometry = Geometry::from_wkt("POLYGON EMPTY"), .nearest = 3}), 0);
}

}  // namespace
}  // namespace varve::test
