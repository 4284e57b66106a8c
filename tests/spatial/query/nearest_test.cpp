#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tests/support/measures.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

/// Places anywhere, but often at a pole, on the antimeridian or in one small town.
class Globe {
 public:
  explicit Globe(std::uint64_t seed) : random_(seed) {}

  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }

  Point place() {
    const double side = below(2) == 0 ? 1 : -1;
    const std::array<Point, 6> kinds = {{{within(180), 90 * side},
                                         {within(180), (89.5 + within(0.5)) * side},
                                         {180 * side, within(3)},
                                         {(179 + within(1)) * side, within(3)},
                                         {7 + within(0.01), 44 + within(0.01)},
                                         {within(180), within(90)}}};
    return kinds.at(below(kinds.size()));
  }

  Geometry shape() {
    const Point a = place();
    const std::uint64_t kind = below(12);
    const double reach = std::array{0.001, 0.3, 5.0, 120.0}.at(below(4));
    const auto beside = [&] {
      return fmt::format("{} {}", a.x + within(reach),
                         std::clamp(a.y + within(reach), -90.0, 90.0));
    };
    if (kind == 0)
      return Geometry::from_wkt(fmt::format("LINESTRING ({} {}, {})", a.x, a.y, beside()));
    if (kind > 1) return a;
    return Geometry::from_wkt(
        fmt::format("POLYGON (({0} {1}, {2}, {3}, {0} {1}))", a.x, a.y, beside(), beside()));
  }

 private:
  double within(double reach) { return reach * (static_cast<double>(below(2000001)) / 1e6 - 1); }

  std::mt19937_64 random_;
};

/// Whether a query gives the features with these distances, in order.
testing::AssertionResult gives(const Reader& store, const Query& query,
                               const std::map<Id, double>& distances) {
  constexpr double tolerance = 1e-3;
  std::vector<double> expected;
  for (const auto& [id, distance] : distances) {
    if (distance <= query.radius.value_or(distance)) expected.push_back(distance);
  }
  std::ranges::sort(expected);
  expected.resize(std::min<std::size_t>(expected.size(), query.nearest.value_or(SIZE_MAX)));

  std::vector<Id> ids;
  for (const Feature& feature : store.query(query)) {
    const double distance = feature.distance().value_or(-1);
    if (ids.size() == expected.size() || std::abs(distance - expected[ids.size()]) > tolerance ||
        std::abs(distance - distances.at(feature.id())) > tolerance) {
      return testing::AssertionFailure()
             << fmt::format("result {} is {} at {}, truly {}", ids.size(),
                            feature.geometry().to_wkt(), distance, distances.at(feature.id()));
    }
    ids.push_back(feature.id());
  }
  if (ids.size() != expected.size() || store.count(query) != ids.size() ||
      std::set(ids.begin(), ids.end()).size() != ids.size() ||
      !std::ranges::equal(store.ids(query), ids)) {
    return testing::AssertionFailure() << ids.size() << " results, of " << expected.size();
  }
  return testing::AssertionSuccess();
}

class NearestUnder : public testing::TestWithParam<std::size_t> {};

TEST_P(NearestUnder, EqualsBruteForceAfterMovesAndDeletes) {
  const std::array<Options, 6> choices = {{
      {},
      {.index = {"leveled:b0=1,b=2", "simple", "rstar-grove"}},
      {.index = {"tiered:b=3", "zorder", "", "lazy"}},
      {.index = {"binomial:k=3", "hilbert", "", "eager", "btree"}},
      {.planar = Box{-50, -50, 50, 50}},
      {.planar = Box{-50, -50, 50, 50}, .index = {"none", "simple", "", "lazy", "btree"}},
  }};
  Options options = choices.at(GetParam());
  options.memory = 2 * Options::min_memory;
  Database store = create_in(std::make_shared<MemoryFileSystem>(), options);
  Globe globe(GetParam());
  std::map<Id, Geometry> now;
  std::map<Id, Geometry> first;
  for (int round = 0; round < 16; ++round) {
    for (int write = 0; write < 100; ++write) {
      const Id id = globe.below(300);
      const std::uint64_t kind = globe.below(6);
      if (kind == 0) {
        now.erase(id);
        store.erase(id, Durability::logged);
        continue;
      }
      const Geometry shape = globe.shape();
      const Geometry& original = first.try_emplace(id, shape).first->second;
      store.put(id, now[id] = kind < 3 ? original : shape, "{}", Durability::logged);
    }
    Point origin = globe.place();
    if (options.planar) origin.x /= 2;  // The oracle would wrap it.
    std::map<Id, double> distances;
    for (const auto& [id, shape] : now)
      distances[id] = to_shape(options.planar ? in_the_plane : by_proj, origin, shape);
    SCOPED_TRACE(fmt::format("near {},{}", origin.x, origin.y));
    const double radius = std::pow(10, globe.below(6)) * (options.planar ? 1e-3 : 123);
    ASSERT_TRUE(gives(store, {.near = origin}, distances));
    ASSERT_TRUE(gives(store, {.near = origin, .nearest = 1 + globe.below(20)}, distances));
    ASSERT_TRUE(gives(store, {.near = origin, .radius = radius}, distances));
    ASSERT_TRUE(gives(store, {.near = origin, .radius = radius, .nearest = 5}, distances));
  }
}

INSTANTIATE_TEST_SUITE_P(Index, NearestUnder, testing::Range<std::size_t>(0, 6));

double distance_of(const Geometry& shape, const Point& origin) {
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  store.put(1, shape);
  return store.query({.near = origin}).begin()->distance().value_or(-1);
}

TEST(Nearest, MeasuresToEdgesThatAreStraightInDegrees) {
  const Geometry border = Geometry::from_wkt("LINESTRING (-123 49, -95 49)");
  EXPECT_EQ(distance_of(border, {-109, 49}), 0);
  EXPECT_NEAR(distance_of(border, {-109, 49.5}), by_proj({-109, 49.5}, {-109, 49}), 1e-3);
  const Geometry beyond = Geometry::from_wkt("POLYGON ((170 0, 190 0, 190 9, 170 9, 170 0))");
  EXPECT_EQ(distance_of(beyond, {-175, 5}), 0);
}

TEST(Nearest, AgreesWithProjAroundTheAntipode) {
  for (const double latitude : {0.0, 0.3, 30.0, 75.0, 88.5, 90.0}) {
    for (const double east : {0.0, 0.2, 0.6, 2.9, 3.1, 12.0, 180.0}) {
      for (const double north : {0.0, 0.1, 0.7, 2.9, 3.1}) {
        const Point far{190 - east, north - latitude};
        EXPECT_NEAR(distance_of(far, {10, latitude}), by_proj({10, latitude}, far), 1e-3);
      }
    }
  }
}

TEST(Nearest, CountsMatchingFeaturesBreaksTiesByIdAndStopsEarly) {
  Database store = create_in(std::make_shared<MemoryFileSystem>());
  WriteBatch batch;
  for (int i = 0; i < 40000; ++i) {
    const int row = i / 200;
    batch.put(i, Point{i % 200 / 1000.0, row / 1000.0}, i % 1000 == 0 ? R"({"cafe":true})" : "{}");
  }
  for (const char* const twin : {"b", "c", "a"}) batch.put(twin, Point{-1, 0});
  store.write(batch);
  store.flush();
  const auto listed = [&](const Query& query) {
    Range<Id> ids = store.ids(query);
    return std::vector<Id>(ids.begin(), ids.end());
  };
  EXPECT_EQ(listed({.near = Point{0, 0}, .nearest = 3, .where = {{"cafe"}}}),
            (std::vector<Id>{0, 1000, 2000}));
  EXPECT_EQ(listed({.near = Point{-2, 0}, .nearest = 2}), (std::vector<Id>{"a", "b"}));
  EXPECT_EQ(listed({.near = Point{-1, 0}, .radius = 0}), (std::vector<Id>{"a", "b", "c"}));
  for (const Point& origin : {Point{0.1, 0.1}, Point{50, 40}}) {
    const Explanation work = store.explain({.near = origin, .nearest = 10}, Answer::features);
    EXPECT_LT(work.entries, 1000);
    EXPECT_LT(work.fetched, 400);
  }
}

}  // namespace
}  // namespace varve::test
