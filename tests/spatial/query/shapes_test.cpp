#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <numbers>

#include "spatial/feature/access.h"
#include "spatial/query/results.h"
#include "spatial/write/engine_access.h"
#include "tests/support/long_form.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"
#include "tests/support/scratch.h"
#include "varve/datasets.h"

// Large, invalid and real shapes, asked about in every way.

namespace varve::test {
namespace {

using Ring = std::vector<std::pair<int, int>>;
using Rings = std::vector<Ring>;

/// A store of either format version.
Database empty_store(int version) {
  if (version == 2) return create_in(std::make_shared<MemoryFileSystem>());
  return create_version_1_in(std::make_shared<MemoryFileSystem>(), {});
}

/// The model looks at the plane so much enlarged, to step just off a ring.
constexpr std::int64_t zoom = 1 << 24;

/// By counting crossings in integers. The place is in the enlarged plane, and on no ring.
bool is_enclosed(const Rings& rings, std::int64_t x, std::int64_t y) {
  bool is_inside = false;
  for (const Ring& ring : rings) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const auto [ax, ay] = ring[i];
      const auto [bx, by] = ring[(i + 1) % ring.size()];
      const std::int64_t area = (bx - ax) * (y - ay * zoom) - (by - ay) * (x - ax * zoom);
      if ((ay * zoom > y) != (by * zoom > y) && (area > 0) == (by > ay)) is_inside = !is_inside;
    }
  }
  return is_inside;
}

/// 1 in the interior, 0 on the boundary and -1 outside. A point of a ring is on the boundary unless
/// the area lies all around it, as it can where edges coincide.
int even_odd_side(const Rings& rings, int x, int y) {
  constexpr std::int64_t step = 1 << 12;
  for (const Ring& ring : rings) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const auto [ax, ay] = ring[i];
      const auto [bx, by] = ring[(i + 1) % ring.size()];
      if ((bx - ax) * (y - ay) != (by - ay) * (x - ax) || (x - ax) * (x - bx) > 0 ||
          (y - ay) * (y - by) > 0)
        continue;
      for (const auto& [dx, dy] : {std::pair(ax - x, ay - y), std::pair(bx - x, by - y)}) {
        if ((dx != 0 || dy != 0) &&
            !is_enclosed(rings, x * zoom + dx * step - dy, y * zoom + dy * step + dx))
          return 0;
      }
    }
  }
  return is_enclosed(rings, x * zoom + 1, y * zoom + step) ? 1 : -1;
}

Geometry polygon_of(const Rings& rings, double unit) {
  Outline outline{{{GeometryType::polygon, static_cast<std::uint32_t>(rings.size())}}, {}};
  for (const Ring& ring : rings) {
    outline.parts.push_back(
        {GeometryType::line_string, static_cast<std::uint32_t>(ring.size() + 1)});
    for (std::size_t i = 0; i <= ring.size(); ++i)
      outline.points.push_back(
          {ring[i % ring.size()].first * unit, ring[i % ring.size()].second * unit});
  }
  return Geometry(outline);
}

/// Random walks, which cross themselves and one another. Long ones need an edge tree.
Rings tangled_rings(std::mt19937& random, std::size_t points) {
  Rings rings(1 + random() % 3);
  for (Ring& ring : rings) {
    int x = static_cast<int>(random() % 20);
    int y = static_cast<int>(random() % 20);
    for (std::size_t left = 3 + random() % points; left > 0; --left) {
      const unsigned stride = points > 10 ? 3 : 12;
      for (int* const coordinate : {&x, &y})
        *coordinate =
            std::clamp(*coordinate + static_cast<int>(random() % (2 * stride + 1) - stride), 0, 20);
      ring.emplace_back(x, y);
    }
  }
  if (random() % 4 == 0) rings.push_back(rings.front());
  return rings;
}

std::vector<Query> ways_to_ask_about(const Point& point) {
  return {{.window = Box{point.x, point.y, point.x, point.y}},
          {.geometry = point},
          {.geometry = point, .predicate = Predicate::covers},
          {.near = point, .radius = 0}};
}

class ShapesInVersion : public testing::TestWithParam<int> {};

TEST_P(ShapesInVersion, EveryWayOfAskingFollowsTheEvenOddRule) {
  std::mt19937 random(7);
  for (unsigned round = 0; round < 28 / thinning; ++round) {
    const Rings rings = tangled_rings(random, round % 2 == 0 ? 5 : 400);
    // The second unit has too many decimals to be stored as an integer.
    const double unit = round % 4 < 2 ? 0.25 : 1.0 / 1024;
    const Geometry polygon = polygon_of(rings, unit);
    Database shapes = empty_store(GetParam());
    shapes.put(1, polygon);
    Database points = empty_store(GetParam());
    std::multiset<std::string> covered;
    for (int id = 0; id < 21 * 21; ++id) {
      const int x = id % 21;
      const int y = id / 21;
      const int side = even_odd_side(rings, x, y);
      const Point point{x * unit, y * unit};
      SCOPED_TRACE(fmt::format("round {} at {} {}", round, x, y));
      points.put(id, point, "{}", Durability::logged);
      if (side >= 0) covered.insert(std::to_string(id));
      for (const Query& query : ways_to_ask_about(point))
        ASSERT_EQ(shapes.count(query), side >= 0 ? 1 : 0);
      ASSERT_EQ(shapes.count({.geometry = point, .predicate = Predicate::contains}),
                side > 0 ? 1 : 0);
      ASSERT_EQ(shapes.count({.geometry = point, .predicate = Predicate::touches}),
                side == 0 ? 1 : 0);
    }
    EXPECT_EQ(texts_of(points.ids({.geometry = polygon})), covered);
  }
}

TEST_P(ShapesInVersion, RingsThatAreMisplacedOrOverlapCountAlike) {
  struct Case {
    std::string_view wkt;
    Point covered;
    Point missed;
  };
  for (const auto& [wkt, covered, missed] : std::initializer_list<Case>{
           {"POLYGON((2 2,3 2,3 3,2 3,2 2),(0 0,5 0,5 5,0 5,0 0))", {1, 1}, {2.5, 2.5}},
           {"POLYGON((-3 -3,5 -3,5 5,-3 5,-3 -3),(-2 -2,4 -2,4 4,-2 4,-2 -2),(0 0,2 0,2 2,0 2,0 "
            "0))",
            {1, 1},
            {3, 3}},
           {"POLYGON((0 0,10 0,10 10,0 10,0 0),(12 2,14 2,14 4,12 4,12 2))", {13, 3}, {11, 3}},
           {"POLYGON((0 0,10 0,10 10,0 10,0 0),(8 4,12 4,12 6,8 6,8 4))", {11, 5}, {9, 5}},
           {"POLYGON((0 0,9 0,9 9,0 9,0 0),(2 2,6 2,6 6,2 6,2 2),(4 4,8 4,8 8,4 8,4 4))",
            {5, 5},
            {3, 3}},
           {"POLYGON((0 0,9 0,9 9,0 9,0 0,9 0,9 9,0 9,0 0))", {9, 5}, {5, 5}},
           {"GEOMETRYCOLLECTION(POLYGON((0 0,9 0,9 9,0 9,0 0)),POINT(20 20))", {5, 5}, {15, 15}}}) {
    Database store = empty_store(GetParam());
    store.put(1, Geometry::from_wkt(wkt));
    for (const auto& [point, count] : {std::pair(covered, 1), std::pair(missed, 0)}) {
      for (const Query& query : ways_to_ask_about(point))
        EXPECT_EQ(store.count(query), count) << wkt;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Format, ShapesInVersion, testing::Values(1, 2));

Outline wavy_ring(std::uint32_t vertices) {
  Outline outline{{{GeometryType::polygon, 1}, {GeometryType::line_string, vertices + 1}}, {}};
  for (std::uint32_t i = 0; i <= vertices; ++i) {
    const double angle = 2 * std::numbers::pi * (i % vertices) / vertices;
    const double radius = 10 + std::sin(40 * angle);
    outline.points.push_back({radius * std::cos(angle), radius * std::sin(angle), i % vertices});
  }
  return outline;
}

TEST(Shapes, OnlyVersion2StoresEdgeTreesAndAnUpgradeAddsThem) {
  const Geometry large(wavy_ring(1000));
  Database store = empty_store(1);
  store.add_index({"lazy", {.maintenance = "lazy"}});
  store.put(1, large);
  const auto has_tree = [&](const Id& id) {
    const auto version = spatial::engine_of(store).version();
    return !spatial::find_record(*version, spatial::key_of(id)).value().shape().edge_tree.empty();
  };
  EXPECT_FALSE(has_tree(1));
  store.upgrade();
  store.put(2, large);
  store.put(3, Geometry(wavy_ring(100)));
  EXPECT_TRUE(has_tree(1) && has_tree(2) && !has_tree(3));
  EXPECT_EQ(store.get(1).value().geometry(), large);
  EXPECT_EQ(store.count({.window = Box{}, .index = "lazy"}), 3);
}

TEST(Shapes, ThousandsWithIdsThatStartAlikeAreAllFetched) {
  Database store = create_in(std::make_shared<MemoryFileSystem>(), {.memory = Options::min_memory});
  std::multiset<std::string> ids;
  for (int i = 0; i < 3000; ++i) {
    const std::string& id = *ids.insert(fmt::format("footpath-{}", i));
    const int y = i * 37 % 80;
    store.put(id, Geometry::from_wkt(fmt::format("LINESTRING(0 {},2 {})", y, y + 1)), "{}",
              Durability::logged);
  }
  store.compact();
  std::multiset<std::string> found;
  for (const Feature& feature : store.query(Box{0.5, 0, 1, 90}))
    found.insert(feature.id().to_string());
  EXPECT_EQ(found, ids);
}

TEST(Shapes, ACopyOfAResultOutlivesItsStore) {
  const Geometry large(wavy_ring(1000));
  std::vector<Feature> kept;
  Geometry assigned;
  {
    Database store = empty_store(2);
    store.put(1, large);
    for (const Feature& feature : store.query()) {
      kept.push_back(feature);
      assigned = feature.geometry();
    }
    kept.push_back(store.get(1).value());
  }
  for (const Feature& feature : kept) EXPECT_EQ(feature.geometry(), large);
  EXPECT_EQ(assigned, large);
}

TEST(Shapes, ALargeRingEqualsItselfTurnedAndReversedAndNoOther) {
  Outline ring = wavy_ring(20'000);
  Database store = empty_store(2);
  store.put(1, Geometry(ring));
  ring.points.pop_back();
  std::ranges::rotate(ring.points, ring.points.begin() + 777);
  std::ranges::reverse(ring.points);
  ring.points.push_back(ring.points.front());
  EXPECT_EQ(store.count({.geometry = Geometry(ring), .predicate = Predicate::equals}), 1);
  ring.points[12'345].x = std::nextafter(ring.points[12'345].x, 0);
  EXPECT_EQ(store.count({.geometry = Geometry(ring), .predicate = Predicate::equals}), 0);
}

TEST(Shapes, HolesInAnyOrderAreOneShape) {
  Rings rings = {{{0, 0}, {41, 0}, {41, 41}, {0, 41}}};
  for (int i = 0; i < 400; ++i) {
    const int x = 1 + i % 20 * 2;
    const int y = 1 + i / 20 * 2;
    rings.push_back({{x, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}});
  }
  Database store = empty_store(2);
  store.put(1, polygon_of(rings, 1));
  std::ranges::shuffle(rings, std::mt19937(3));
  EXPECT_EQ(store.count({.geometry = polygon_of(rings, 1), .predicate = Predicate::equals}), 1);
  rings.pop_back();
  EXPECT_EQ(store.count({.geometry = polygon_of(rings, 1), .predicate = Predicate::equals}), 0);
}

TEST(Shapes, AFeatureThatIsCutAtTheAntimeridianHasNoBoundaryThere) {
  Database store = empty_store(2);
  store.put("line", Geometry::from_wkt("MULTILINESTRING((170 -2,180 -2),(-180 -2,-170 -2))"));
  store.put("area", Geometry::from_wkt("MULTIPOLYGON(((170 0,180 0,180 9,170 9,170 0)),"
                                       "((-180 0,-170 0,-170 9,-180 9,-180 0)))"));
  const auto ids = [&](Predicate predicate, std::string_view wkt) {
    return texts_of(store.ids({.geometry = Geometry::from_wkt(wkt), .predicate = predicate}));
  };
  using Ids = std::multiset<std::string>;
  for (const auto& [wkt, crossed] : {std::pair("LINESTRING(179 -3,181 -1)", "line"),
                                     std::pair("LINESTRING(180 5,180 20,185 20)", "area")}) {
    EXPECT_EQ(ids(Predicate::crosses, wkt), Ids{crossed});
    EXPECT_EQ(ids(Predicate::touches, wkt), Ids());
  }
  EXPECT_EQ(ids(Predicate::touches, "MULTIPOINT(180 5,185 9)"), Ids());
  EXPECT_EQ(ids(Predicate::touches, "MULTIPOINT(180 9,185 9)"), Ids{"area"});
}

TEST(Shapes, ARadiusOfZeroFindsJustWhatThePointMeets) {
  for (const Options& options : {Options(), Options{.planar = Box{0, 0, 10, 10}}}) {
    Database store = create_in(std::make_shared<MemoryFileSystem>(), options);
    store.put(1, Geometry::from_wkt("LINESTRING(3 8,7 0)"));
    std::set<std::uint64_t> counts;
    for (int tenths = 30; tenths <= 70; ++tenths) {
      // Rounding puts most of these points just off the line.
      const Point point{tenths / 10.0, (140 - 2 * tenths) / 10.0};
      const std::uint64_t count = *counts.insert(store.count({.geometry = point})).first;
      for (const Query& query : ways_to_ask_about(point)) EXPECT_EQ(store.count(query), count);
    }
    EXPECT_EQ(counts.size(), 2);
  }
}

TEST(Shapes, ManyPartsInAnyOrderAreOneShape) {
  std::vector<std::string> squares;
  squares.reserve(400);
  for (int i = 0; i < 400; ++i)
    squares.push_back(fmt::format("(({0} {1}, {2} {1}, {2} {3}, {0} {3}, {0} {1}))", i % 20, i / 20,
                                  i % 20 + 1, i / 20 + 1));
  const auto shuffled = [&](unsigned seed, std::size_t left_out) {
    std::ranges::shuffle(squares, std::mt19937(seed));
    return Geometry::from_wkt(
        fmt::format("MULTIPOLYGON ({})", fmt::join(std::span(squares).subspan(left_out), ",")));
  };
  Database store = empty_store(2);
  store.put("tiles", shuffled(1, 0));
  store.put("square", Geometry::from_wkt("POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0))"));
  EXPECT_EQ(store.count({.geometry = shuffled(2, 0), .predicate = Predicate::equals}), 2);
  EXPECT_EQ(store.count({.geometry = shuffled(3, 1), .predicate = Predicate::equals}), 0);
  EXPECT_EQ(store.count({.geometry = shuffled(4, 1), .predicate = Predicate::contains}), 2);
}

class RealShapes : public testing::TestWithParam<const char*> {};

/// Neighbours share their borders, and roads their ends.
TEST_P(RealShapes, RelateToTheirNeighboursAsGeosSays) {
  if (!std::filesystem::exists(data_path(GetParam()))) GTEST_SKIP() << "no test data";
  Database store = empty_store(2);
  ingest(store, data_path(GetParam()));
  const std::uint64_t stride =
      is_long_form() ? 1 : std::max<std::uint64_t>(store.count() / 30, 1) * thinning;
  std::uint64_t pairs = 0;
  for (std::uint64_t position = 0; const Feature& shape : store.query()) {
    const Box bounds = shape.geometry().bounds().value_or(Box());
    if (++position % stride != 0 || bounds.west < -180 || bounds.east > 180) continue;
    const OracleShape oracle = OracleShape::from_wkt(shape.geometry().to_wkt());
    if (!oracle.is_valid()) continue;
    for (const Feature& other :
         store.query({.window = bounds, .predicate = Predicate::envelope, .limit = 12})) {
      const OracleShape neighbour = OracleShape::from_wkt(other.geometry().to_wkt());
      if (!neighbour.is_valid()) continue;
      ++pairs;
      for (int number = 0; number < static_cast<int>(Predicate::envelope); ++number) {
        const auto predicate = static_cast<Predicate>(number);
        const bool is_found =
            texts_of(store.ids({.geometry = shape.geometry(), .predicate = predicate}))
                .contains(other.id().to_string());
        ASSERT_EQ(is_found, neighbour.holds(predicate, oracle))
            << other.id().to_string() << ' ' << number << ' ' << shape.id().to_string();
      }
    }
  }
  EXPECT_GT(pairs, 50 / thinning);
}

INSTANTIATE_TEST_SUITE_P(Public, RealShapes,
                         testing::Values("osm/monaco.osm.pbf",
                                         "geojson/ne_50m_admin_0_countries.geojson"));

}  // namespace
}  // namespace varve::test
