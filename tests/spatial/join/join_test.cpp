#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <tuple>

#include "tests/support/checks.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

using Pair = std::tuple<std::uint64_t, std::string, std::optional<double>>;

std::vector<Pair> listed(Range<JoinPair> pairs) {
  std::vector<Pair> all;
  for (const JoinPair& pair : pairs)
    all.emplace_back(pair.input, pair.id ? pair.id->to_string() : "none", pair.distance);
  return all;
}

/// By a query for each input.
std::vector<Pair> one_by_one(const Reader& store, const std::vector<Geometry>& inputs,
                             const JoinOptions& join) {
  std::vector<Pair> all;
  for (std::size_t input = 0; input < inputs.size(); ++input) {
    if (!inputs[input].bounds()) continue;
    std::vector<std::pair<std::optional<double>, Id>> own;
    for (const Feature& feature : store.query({.geometry = inputs[input],
                                               .predicate = join.predicate,
                                               .radius = join.radius,
                                               .nearest = join.nearest,
                                               .where = join.where,
                                               .filter = join.filter}))
      own.emplace_back(feature.distance(), feature.id());
    std::ranges::sort(own);
    for (const auto& [distance, id] : own) all.emplace_back(input, id.to_string(), distance);
  }
  return all;
}

void expect_as_queries(const Reader& store, const std::vector<Geometry>& inputs,
                       const JoinOptions& options) {
  const std::vector<Pair> expected = one_by_one(store, inputs, options);
  EXPECT_EQ(listed(store.join(inputs, options)), expected);
  std::vector<std::uint64_t> counts(inputs.size());
  for (const Pair& pair : expected) ++counts[std::get<0>(pair)];
  std::vector<std::uint64_t> counted;
  for (const JoinCount& result : store.join_counts(inputs, options))
    counted.push_back(result.count);
  EXPECT_EQ(counted, counts);
}

Geometry wavy_ring(const Point& centre, double radius, int corners) {
  Outline ring{{{GeometryType::polygon, 1},
                {GeometryType::line_string, static_cast<std::uint32_t>(corners + 1)}},
               {}};
  for (int i = 0; i <= corners; ++i) {
    const double angle = 2 * std::numbers::pi * (i % corners) / corners;
    const double reach = radius * (1 + 0.2 * std::sin(9 * angle));
    ring.points.push_back({centre.x + reach * std::cos(angle), centre.y + reach * std::sin(angle)});
  }
  return Geometry(ring);
}

/// Shapes on a coarse grid around the antimeridian and the origin, so that many share borders.
class JoinUnder : public testing::TestWithParam<std::size_t> {
 protected:
  JoinUnder() {
    for (int round = 0; round < 4; ++round) {
      store.flush();
      store.write(history.batch(model, 50));
    }
    while (inputs.size() < 300) {
      texts.push_back(history.geometry());
      inputs.push_back(texts.back().empty() ? Geometry() : Geometry::from_wkt(texts.back()));
    }
  }

  static Options options() {
    const std::array<Options, 4> choices = {{{},
                                             {.index = {"tiered:b=3", "zorder", "", "lazy"}},
                                             {.index = {"none", "hilbert", "", "eager", "btree"}},
                                             {.planar = Box{-200, -20, 200, 20}}}};
    return choices.at(GetParam());
  }

  Database store = create_in(std::make_shared<MemoryFileSystem>(), options());
  History history{GetParam(), 120};
  Model model;
  std::vector<std::string> texts;
  std::vector<Geometry> inputs;
};

TEST_P(JoinUnder, EveryPredicateGivesWhatQueriesDo) {
  store.put("ring", wavy_ring({0, 0}, 4, 200));
  inputs.push_back(wavy_ring({1, 1}, 3, 300));
  for (int predicate = 0; predicate < 10; ++predicate) {
    SCOPED_TRACE(predicate);
    expect_as_queries(store, inputs, {.predicate = static_cast<Predicate>(predicate)});
  }
  expect_as_queries(store, inputs, {.where = {{"colour", "red"}}});
  expect_as_queries(store, inputs, {.filter = "colour = 'red'"});
  expect_as_queries(store, inputs, {.filter = "colour = 'red' AND write > 90"});
}

TEST_P(JoinUnder, DistancesGiveWhatQueriesDo) {
  inputs.resize(120);
  const double degree = options().planar ? 1 : 111'000;
  expect_as_queries(store, inputs, {.nearest = 1});
  expect_as_queries(store, inputs, {.nearest = 3, .where = {{"colour", "red"}}});
  expect_as_queries(store, inputs, {.radius = 0});
  expect_as_queries(store, inputs, {.radius = degree, .nearest = 4});
  expect_as_queries(store, inputs, {.nearest = 0});
}

INSTANTIATE_TEST_SUITE_P(Index, JoinUnder, testing::Range<std::size_t>(0, 4));

class JoinAgainstGeos : public JoinUnder {};

TEST_P(JoinAgainstGeos, EqualsBruteForce) {
  inputs.resize(100);
  for (const Predicate predicate :
       {Predicate::intersects, Predicate::contains, Predicate::touches}) {
    std::vector<std::multiset<std::string>> found(inputs.size());
    for (const Pair& pair : listed(store.join(inputs, {.predicate = predicate})))
      found[std::get<0>(pair)].insert(std::get<1>(pair));
    for (std::size_t i = 0; i < inputs.size(); ++i) {
      const std::string wkt = texts[i].empty() ? "POINT EMPTY" : texts[i];
      EXPECT_EQ(found[i], model.ids(predicate, wkt)) << wkt;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Index, JoinAgainstGeos, testing::Values(0));

class Join : public testing::Test {
 protected:
  Join() {
    store.put("west", Geometry::from_wkt("POLYGON ((0 0, 1 0, 1 1, 0 1, 0 0))"));
    store.put("east", Geometry::from_wkt("POLYGON ((1 0, 2 0, 2 1, 1 1, 1 0))"));
  }

  Database store = create_in(std::make_shared<MemoryFileSystem>());
};

TEST_F(Join, KeepsUnmatchedInputsAndStopsAtItsLimit) {
  const std::vector<Point> points = {{5, 5}, {1, 0.5}, {std::nan(""), 0}, {0.5, 0.5}};
  const std::vector<Pair> all = {
      {0, "none", {}}, {1, "east", {}}, {1, "west", {}}, {2, "none", {}}, {3, "west", {}}};
  EXPECT_EQ(listed(store.join(points, {.keep_unmatched = true})), all);
  EXPECT_EQ(listed(store.join(points, {.limit = 1})), std::vector{all[1]});
  EXPECT_EQ(listed(store.join(std::vector{points[1]}, {.nearest = 1})),
            (std::vector<Pair>{{0, "east", 0}}));
  EXPECT_EQ(listed(store.join(std::vector<Point>())), std::vector<Pair>());
}

TEST_F(Join, SeesOneMomentOfAStoreThatIsItsOwnInput) {
  Range<JoinPair> pairs = store.join(store.query(), {.predicate = Predicate::touches});
  store.erase("west");
  store.close();
  std::string all;
  for (const JoinPair& pair : pairs)
    all += pair.feature->id().to_string() + '>' + pair.id.value_or(Id()).to_string() + ' ';
  EXPECT_EQ(all, "east>west west>east ");
}

TEST_F(Join, NamesWhatIsWrong) {
  const std::vector<Point> points = {{0, 0}, {7, 144}};
  const auto is_wrong = [&](const JoinOptions& options, std::string_view cause) {
    return fails(ErrorCode::invalid_argument, cause, [&] { listed(store.join(points, options)); });
  };
  EXPECT_TRUE(is_wrong({.nearest = 1}, "input 1: the point 7,144 is not on the globe"));
  EXPECT_TRUE(is_wrong({.radius = -1}, "zero or more"));
  EXPECT_TRUE(is_wrong({.predicate = Predicate::within, .radius = 1}, "cannot be combined"));
  EXPECT_TRUE(is_wrong({.filter = "a >"}, "expected"));
}

TEST_F(Join, GoesThroughManyBatchesAndCanBeStopped) {
  std::vector<Point> points;
  points.reserve(150'000);
  for (int i = 0; i < 150'000; ++i) points.push_back({i % 3 + 0.5, i / 150'001.0});
  std::uint64_t reported = 0;
  JoinOptions options{
      .on_progress = [&](std::uint64_t done) { EXPECT_GE(done, std::exchange(reported, done)); }};
  std::uint64_t pairs = 0;
  for (const JoinPair& pair : store.join(points, options)) {
    ASSERT_EQ(pair.input, pairs / 2 * 3 + pairs % 2);
    ASSERT_EQ(pair.id, Id(pairs++ % 2 == 0 ? "west" : "east"));
  }
  EXPECT_EQ(pairs, 100'000);
  EXPECT_EQ(reported, points.size());

  options.on_progress = [](std::uint64_t done) {
    if (done > 0) throw Error(ErrorCode::cancelled, "enough");
  };
  EXPECT_TRUE(fails(ErrorCode::cancelled, "enough", [&] { listed(store.join(points, options)); }));
}

TEST_F(Join, GivesMorePairsThanItHoldsInMemory) {
  WriteBatch batch;
  for (int i = 0; i < 1000; ++i) batch.put(i, Point{9, 9});
  store.write(batch);
  std::uint64_t pairs = 0;
  for (const JoinPair& pair : store.join(std::vector(1100, Point{9, 9}))) {
    if (pair.input != pairs / 1000 || pair.id != Id(pairs % 1000)) break;
    ++pairs;
  }
  EXPECT_EQ(pairs, 1'100'000);
}

}  // namespace
}  // namespace varve::test
