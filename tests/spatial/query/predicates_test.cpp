#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"

namespace varve::test {
namespace {

using Ids = std::multiset<std::string>;

constexpr std::array exact_predicates = {
    Predicate::intersects, Predicate::within,     Predicate::contains,
    Predicate::covers,     Predicate::covered_by, Predicate::touches,
    Predicate::crosses,    Predicate::overlaps,   Predicate::equals};

Database in_memory(const Options& options = {}) {
  return create_in(std::make_shared<MemoryFileSystem>(), options);
}

Query shaped(std::string_view wkt, Predicate predicate = Predicate::intersects) {
  return {.geometry = Geometry::from_wkt(wkt), .predicate = predicate};
}

std::string text_between(std::string_view text, std::string_view open, std::string_view close) {
  const std::size_t begin = text.find(open) + open.size();
  return std::string(text.substr(begin, text.find(close, begin) - begin));
}

/// How many predicates a store gets wrong, with `feature` in it and `shape` in the query.
int mistakes(const std::string& feature, const std::string& shape, const std::string& matrix) {
  Database store = in_memory({.planar = Box{0, 0, 400, 400}});
  store.put(1, Geometry::from_wkt(feature));
  int wrong = 0;
  for (const Predicate predicate : exact_predicates)
    wrong +=
        (store.count(shaped(shape, predicate)) == 1) == matrix_implies(matrix, predicate) ? 0 : 1;
  return wrong;
}

TEST(Predicates, FollowTheMatricesOfTheJtsSuite) {
  if (!std::filesystem::exists(data_path("relate"))) GTEST_SKIP() << "no public test data";
  int cases = 0;
  for (const auto& [name, xml] : read_folder(data_path("relate"))) {
    for (std::size_t at = 0; (at = xml.find("<case>", at)) != std::string::npos; ++at, ++cases) {
      const std::string one = text_between(xml.substr(at), "<case>", "</case>");
      const std::string a = text_between(one, "<a>", "</a>");
      const std::string b = text_between(one, "<b>", "</b>");
      const std::string m = text_between(one, "arg3=\"", "\"");
      EXPECT_EQ(mistakes(a, b, m), 0) << one;
      EXPECT_EQ(mistakes(b, a, {m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]}), 0) << one;
    }
  }
  EXPECT_EQ(cases, 76);
}

class PredicatesUnder : public testing::TestWithParam<int> {};

TEST_P(PredicatesUnder, EqualBruteForceAfterMovesAndDeletes) {
  const std::array<IndexOptions, 4> indexes = {{
      {},
      {"leveled:b0=1,b=2", "simple", "str"},
      {"tiered:b=3", "zorder", "", "lazy"},
      {"binomial:k=3", "hilbert", "", "eager", "btree"},
  }};
  const auto choice = static_cast<std::size_t>(GetParam());
  Database store = in_memory({.memory = 2 * Options::min_memory, .index = indexes.at(choice)});
  History history(choice, 300);
  Model model;
  std::map<Predicate, std::size_t> hits;
  for (int step = 0; step < 40; ++step) {
    store.write(history.batch(model, 40), Durability::logged);
    std::vector<std::string> shapes = {history.geometry(), history.geometry()};
    for (const Feature& stored : store.query({.window = history.window(), .limit = 1}))
      shapes.push_back(stored.geometry().to_wkt());
    for (const std::string& wkt : shapes) {
      if (wkt.empty()) continue;
      ASSERT_TRUE(model.answers_like(store, Predicate::envelope, wkt));
      for (const Predicate predicate : exact_predicates) {
        ASSERT_TRUE(model.answers_like(store, predicate, wkt));
        hits[predicate] += store.count(shaped(wkt, predicate));
      }
    }
  }
  for (const Predicate predicate : exact_predicates) EXPECT_GT(hits[predicate], 0);
}

INSTANTIATE_TEST_SUITE_P(Index, PredicatesUnder, testing::Range(0, 4));

std::string star(int vertices) {
  std::string wkt = "POLYGON ((";
  for (int i = 0; i <= vertices; ++i) {
    const double angle = 2 * std::numbers::pi * (i % vertices) / vertices;
    const double radius = 40 + 8 * std::sin(7 * angle);
    wkt += fmt::format("{}{} {}", i == 0 ? "" : ",", 50 + radius * std::cos(angle),
                       radius * std::sin(angle));
  }
  return wkt + "))";
}

TEST(Predicates, PruneWithTheShapeAndCountWholeSubtrees) {
  Database store = in_memory();
  const auto put_grid = [&](int stride, double offset) {
    WriteBatch batch;
    for (int i = 0; i < 40000; i += stride) {
      const int row = i / 200;
      batch.put(i, Point{i % 200 / 2.0 + offset, row / 2.0 - 50});
    }
    store.write(batch);
    store.flush();
  };
  put_grid(1, 0);
  const Explanation route = store.explain(shaped("LINESTRING (0 -50, 99.5 49.5)"), Answer::ids);
  EXPECT_EQ(route.matches, 200);
  EXPECT_LT(route.entries, 4000);
  EXPECT_EQ(route.fetched, 0);

  put_grid(7, 3.25);
  const Explanation area = store.explain(shaped(star(300)), Answer::count);
  const OracleShape oracle = OracleShape::from_wkt(star(300));
  std::uint64_t inside = 0;
  for (const Feature& feature : store.query())
    inside += oracle.meets(feature.geometry().bounds().value_or(Box())) ? 1U : 0U;
  EXPECT_EQ(area.matches, inside);
  EXPECT_LT(area.entries, area.matches);
  EXPECT_EQ(area.refined, 0);
  EXPECT_LT(
      store.explain({.geometry = Geometry::from_wkt(star(300)), .limit = 5}, Answer::count).entries,
      500);
}

/// The places whose distance from a centre, along the axes, is from `hole` to `radius`.
struct Diamond {
  int x;
  int y;
  int hole;
  int radius;

  bool holds(double px, double py) const {
    const double distance = std::abs(px - x) + std::abs(py - y);
    return hole <= distance && distance <= radius;
  }

  /// With a vertex at every whole number. One that is all hole is a line.
  std::string wkt() const {
    const auto ring = [this](int size) {
      std::string points;
      for (int i = 0; i <= 4 * size; ++i) {
        points += fmt::format(",{} {}", x + std::abs(i - 2 * size) - size,
                              y + std::abs((i + size) % (4 * size) - 2 * size) - size);
      }
      return "(" + points.substr(1) + ")";
    };
    if (hole == radius) return "LINESTRING " + ring(radius);
    return "POLYGON (" + ring(radius) + (hole > 0 ? "," + ring(hole) : "") + ")";
  }
};

TEST(Predicates, PlacePointsAmongOverlappingPolygonsHolesAndLines) {
  constexpr int side = 80;
  const auto place = [](int id) { return Point{id % side * 0.5, (id - id % side) * 0.5 / side}; };
  Database store = in_memory();
  WriteBatch lattice;
  for (int id = 0; id < side * side; ++id) lattice.put(id, place(id));
  store.write(lattice);

  std::mt19937 random(2);
  const auto up_to = [&](int most) { return std::uniform_int_distribution(0, most)(random); };
  for (int round = 0; round < 40; ++round) {
    std::vector<Diamond> parts;
    std::string wkt;
    for (int left = up_to(6); left >= 0; --left) {
      const int radius = 1 + up_to(14);
      const int hole = std::clamp(up_to(2 * radius) - radius / 2, 0, radius);
      parts.push_back({up_to(side / 2), up_to(side / 2), hole, radius});
      wkt += "," + parts.back().wkt();
    }
    wkt = "GEOMETRYCOLLECTION (" + wkt.substr(1) + ")";
    Ids expected;
    for (int id = 0; id < side * side; ++id) {
      const auto holds = [&](const Diamond& part) { return part.holds(place(id).x, place(id).y); };
      if (std::ranges::any_of(parts, holds)) expected.insert(std::to_string(id));
    }
    ASSERT_EQ(texts_of(store.ids(shaped(wkt))), expected) << wkt;
  }
}

TEST(Predicates, TakeWindowsOfAnySize) {
  Database store = in_memory({.planar = Box{0, 0, 1, 1}});
  store.put(1, Point{0, 0});
  store.put(2, Point{0.5, 0.5});
  const auto covered_by = [&](const Box& window) {
    return texts_of(store.ids({.window = window, .predicate = Predicate::covered_by}));
  };
  EXPECT_EQ(covered_by({-1e308, -1, 1e308, 1}), (Ids{"1", "2"}));
  EXPECT_EQ(covered_by({-1, -1e308, 1, 1e308}), (Ids{"1", "2"}));
  EXPECT_EQ(covered_by({0, 0, 1e-320, 1}), Ids{"1"});
  EXPECT_EQ(covered_by({0, 0, 1, 1e-320}), Ids{"1"});
}

TEST(Predicates, TakeInvalidShapesAndCollectionsAsWhatTheyCover) {
  const std::string bow_tie = "POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))";
  const std::string two = "((10 0, 13 0, 13 3, 10 3, 10 0)), ((12 0, 15 0, 15 3, 12 3, 12 0))";
  Database store = in_memory();
  store.put("tie", Geometry::from_wkt(bow_tie));
  store.put("overlap", Geometry::from_wkt("MULTIPOLYGON (" + two + ")"));
  store.put("pair",
            Geometry::from_wkt("GEOMETRYCOLLECTION (POLYGON ((20 0, 22 0, 22 2, 20 2, 20 0)), "
                               "POLYGON ((22 0, 24 0, 24 2, 22 2, 22 0)), POINT EMPTY)"));
  store.put("dot", Geometry::from_wkt("LINESTRING (30 1, 30 1)"));
  store.put("middle", Point{12.5, 1});
  const auto ids = [&](std::string_view wkt, Predicate predicate) {
    return texts_of(store.ids(shaped(wkt, predicate)));
  };
  EXPECT_EQ(ids("POINT (0.5 2)", Predicate::contains), Ids{"tie"});
  EXPECT_EQ(ids("POINT (2 0.5)", Predicate::intersects), Ids{});
  EXPECT_EQ(ids(bow_tie, Predicate::equals), Ids{"tie"});
  EXPECT_EQ(ids("LINESTRING (11 1, 14 1)", Predicate::contains), Ids{"overlap"});
  EXPECT_EQ(ids("LINESTRING (21 1, 23 1)", Predicate::contains), Ids{"pair"});
  EXPECT_EQ(ids("LINESTRING (30 0, 30 2)", Predicate::within), Ids{"dot"});
  EXPECT_EQ(ids("MULTIPOLYGON (" + two + ")", Predicate::within), (Ids{"overlap", "middle"}));
  EXPECT_EQ(ids("POLYGON EMPTY", Predicate::intersects), Ids{});
  EXPECT_EQ(ids("POLYGON EMPTY", Predicate::envelope), Ids{});
}

/// Tangles on a small grid are nearly all invalid.
TEST(Predicates, NeverFailOnTangles) {
  std::mt19937 random(1);
  const auto path = [&](bool closed) {
    const std::string first = fmt::format("{} {}", random() % 7, random() % 7);
    std::string points = first;
    for (auto left = 2 + random() % 4; left > 0; --left)
      points += fmt::format(", {} {}", random() % 7, random() % 7);
    return "(" + points + (closed ? ", " + first : "") + ")";
  };
  const auto tangle = [&] {
    const std::array forms = {"POLYGON ({0}, {1})", "MULTIPOLYGON (({0}), ({1}))", "LINESTRING {2}",
                              "GEOMETRYCOLLECTION (POLYGON ({0}), LINESTRING {2}, POINT (3 3))"};
    return fmt::format(fmt::runtime(forms.at(random() % forms.size())), path(true), path(true),
                       path(false));
  };
  Database store = in_memory();
  for (int id = 0; id < 20; ++id) store.put(id, Geometry::from_wkt(tangle()));
  for (int round = 0; round < 12; ++round) {
    const std::string wkt = tangle();
    const Ids meeting = texts_of(store.ids(shaped(wkt)));
    for (const Predicate predicate : exact_predicates)
      EXPECT_TRUE(std::ranges::includes(meeting, texts_of(store.ids(shaped(wkt, predicate)))))
          << wkt;
  }
}

TEST(Predicates, AWindowAcrossTheAntimeridianHasNoEdgeThere) {
  Database store = in_memory();
  store.put("on", Point{180, 0});
  store.put("beyond", Geometry::from_wkt("LINESTRING (175 1, 185 1)"));
  store.put("cut", Geometry::from_wkt("MULTILINESTRING ((175 2, 180 2), (-180 2, -175 2))"));
  store.put("long", Geometry::from_wkt("LINESTRING (175 3, 195 3)"));
  store.put("sea", Geometry::from_wkt("MULTIPOLYGON (((160 -9, 180 -9, 180 9, 160 9, 160 -9)), "
                                      "((-180 -9, -160 -9, -160 9, -180 9, -180 -9)))"));
  const auto ids = [&](Predicate predicate) {
    return texts_of(store.ids({.window = Box{170, -5, -170, 5}, .predicate = predicate}));
  };
  EXPECT_EQ(ids(Predicate::within), (Ids{"on", "beyond", "cut"}));
  EXPECT_EQ(ids(Predicate::crosses), Ids{"long"});
  EXPECT_EQ(ids(Predicate::contains), Ids{"sea"});
  EXPECT_EQ(ids(Predicate::touches), Ids{});
  EXPECT_EQ(ids(Predicate::overlaps), Ids{});
}

TEST(Queries, ThatMakeNoSenseAreRefused) {
  const Database store = in_memory();
  const auto refused = [&](const Query& query, std::string_view words) {
    return fails(ErrorCode::invalid_argument, words, [&] { store.count(query); });
  };
  EXPECT_TRUE(refused({.window = Box(), .geometry = Point()}, "only one of"));
  EXPECT_TRUE(refused({.window = Box(), .predicate = Predicate::within, .radius = 1},
                      "cannot be combined"));
  EXPECT_TRUE(refused({.predicate = Predicate::within}, "needs a window"));
  EXPECT_TRUE(refused({.radius = 1}, "needs a point"));
  EXPECT_TRUE(refused({.geometry = Geometry()}, "null"));
  EXPECT_TRUE(refused({.near = Point(), .radius = -1}, "zero or more"));
  EXPECT_TRUE(refused({.near = Point(), .radius = std::nan("")}, "zero or more"));
  EXPECT_TRUE(refused({.near = Point{43, 107}}, "longitude, latitude"));
  EXPECT_TRUE(refused({.window = Box{0, 1, 1, 0}, .predicate = Predicate::within}, "south above"));
}

TEST(Queries, ScanARangeOfIdsInOrder) {
  Database store = in_memory({.memory = Options::min_memory});
  for (int id = 999; id >= 0; --id) store.put(id, Point{id / 10.0, 0}, "{}", Durability::logged);
  store.put("w5", Point{1, 0});
  store.erase(101);
  const auto listed = [&](const Query& query) {
    std::vector<Id> ids;
    for (const Id& id : store.ids(query)) ids.push_back(id);
    EXPECT_EQ(store.count(query), ids.size());
    return ids;
  };
  EXPECT_EQ(listed({.ids = IdRange{99, 103}}), (std::vector<Id>{99, 100, 102}));
  EXPECT_EQ(listed({.ids = IdRange{.from = 999}}), (std::vector<Id>{999, "w5"}));
  EXPECT_EQ(listed({.ids = IdRange{.before = 2}}), (std::vector<Id>{0, 1}));
  EXPECT_EQ(listed({.ids = IdRange{7, 3}}), std::vector<Id>{});
  EXPECT_EQ(listed({.ids = IdRange{.from = 500}, .limit = 2}), (std::vector<Id>{500, 501}));
  EXPECT_EQ(listed({.window = Box{1, 0, 1, 0}, .ids = IdRange{.from = 11}}), std::vector<Id>{"w5"});
  EXPECT_LT(store.explain({.ids = IdRange{99, 103}}, Answer::ids).entries, 10);
}

}  // namespace
}  // namespace varve::test
