#include <fmt/core.h>

#include <cmath>
#include <map>
#include <numeric>
#include <random>
#include <set>

#include "datasets/workloads/synthetic_points.h"
#include "datasets/workloads/window_sizes.h"
#include "spatial/distance/geodesic.h"
#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "tools/experiments/advice/compare_report.h"
#include "tools/experiments/windows/file_records.h"
#include "tools/experiments/windows/interleaved_trials.h"
#include "tools/experiments/windows/query_file.h"

namespace varve::test {
namespace {

using namespace experiments;
using datasets::WindowWorkload;

WindowWorkload towns(std::size_t count, datasets::WindowSettings settings) {
  datasets::SyntheticPoints points(datasets::Spread::clustered, 7);
  std::vector<Geometry> geometries(count);
  for (Geometry& geometry : geometries) geometry = points.next();
  return {std::move(geometries), std::move(settings)};
}

Configuration with_index(const std::string& flags, const IndexOptions& index) {
  return {flags, flags, {.memory = 64 << 10, .index = index, .max_dead_percent = 100}};
}

std::vector<WindowTrial> trials_of(
    const WindowExperiment& experiment, const std::vector<Configuration>& configurations,
    std::size_t at_once = 9, const Progress& progress = [](double, std::string_view) {}) {
  std::vector<std::size_t> order(configurations.size());
  std::iota(order.begin(), order.end(), 0);
  InterleavedTrials trials(experiment, configurations, order);
  try {
    trials.run(at_once, Syncs::skipped, progress);
  } catch (const Error& error) {
    if (error.code() != ErrorCode::cancelled) throw;
  }
  return trials.take_trials();
}

TEST(WindowExperiment, HitsAreThoseOfABruteForceSearch) {
  const WindowExperiment experiment(
      towns(4000, {.rounds = 4, .queries = 20, .sigmas = {1, 3, 9}, .updates = 0.5}));
  const WindowWorkload& workload = experiment.workload();
  std::map<std::uint32_t, Point> stored;
  std::vector<std::uint64_t> expected;
  std::size_t written = 0;
  for (const auto& [end, moves, windows] : workload.phases) {
    for (; written < end; ++written)
      stored[workload.ids[written]] = datasets::first_point_of(workload.geometries[written]);
    EXPECT_EQ(moves, written - stored.size());
    for (std::size_t i = 0; i < windows.size(); ++i) {
      for (const Box& window : windows[i]) {
        EXPECT_NEAR(window.east - window.west, 360 * std::pow(10, -workload.settings.sigmas[i]),
                    1e-12);
        expected.push_back(static_cast<std::uint64_t>(std::ranges::count_if(
            stored, [&](const auto& record) { return datasets::holds(window, record.second); })));
      }
    }
  }
  EXPECT_EQ(workload.phases.front().end, 2000);
  EXPECT_EQ(written, 4000);
  EXPECT_NEAR(static_cast<double>(stored.size()), 3000, 100);
  EXPECT_EQ(std::ranges::min(expected), 1);

  for (const Configuration& configuration :
       {with_index("a", {}), with_index("b", {.policy = "leveled:b=3", .partitioner = "str"}),
        with_index("c", {.maintenance = "lazy", .structure = "btree"})}) {
    WindowTrial trial;
    WindowStore store(experiment, configuration.options, Syncs::skipped, trial);
    std::vector<std::uint64_t> answers;
    while (trial.stages.size() < experiment.stages().size())
      std::ranges::copy(store.take_stage([] {}), std::back_inserter(answers));
    EXPECT_EQ(answers, expected) << configuration.name;
  }
}

TEST(WindowExperiment, FailsIfTwoConfigurationsDisagree) {
  // Only a geographic store finds the point across the antimeridian.
  const WindowExperiment experiment(
      {{Point{179.9, 0}, Point{-179.9, 0}}, {.rounds = 1, .queries = 5, .sigmas = {2}}});
  std::vector configurations = {with_index("--flat", {}), with_index("--round", {})};
  configurations[0].options.planar = datasets::globe;
  EXPECT_TRUE(fails(ErrorCode::corrupt, "in round 1: 2 with --round, but 1 with --flat",
                    [&] { trials_of(experiment, configurations); }));
}

TEST(WindowWorkload, RelativeWindowsHaveAShareOfTheExtentsArea) {
  const WindowWorkload workload({Point{10, 20}, Point{14, 21}, Point{12, 22}},
                                {.sigmas = {2}, .shuffles = false, .world = std::nullopt});
  const Box window = workload.phases.back().windows[0][0];
  EXPECT_NEAR(window.east - window.west, 0.4, 1e-12);
  EXPECT_NEAR(window.north - window.south, 0.2, 1e-12);
  EXPECT_EQ(workload.geometries[1], Geometry(Point{14, 21}));
}

TEST(FileRecords, AreAnEvenSampleInTheOrderOfTheFile) {
  const Scratch scratch;
  std::string text = R"({"type":"LineString","coordinates":[[-4,0],[0,2]]})";
  scratch.write("line.json", text);
  for (int i = 1000; i > 0; --i) {
    text += fmt::format(R"({{"type":"Feature","id":{},"properties":null,)", i % 7);
    text += fmt::format(R"("geometry":{{"type":"Point","coordinates":[{},0]}}}})", 100 - i / 10.0);
  }
  const std::string mixed = scratch.write("mixed.json", text);
  const FileRecords sample = read_records(mixed, {.records = 100});
  EXPECT_EQ(sample.available, 1000);
  std::vector<double> xs(sample.geometries.size());
  std::ranges::transform(sample.geometries, xs.begin(),
                         [](const Geometry& point) { return point.bounds().value().west; });
  ASSERT_EQ(xs.size(), 100);
  EXPECT_TRUE(std::ranges::is_sorted(xs));
  EXPECT_NEAR(xs[50], 50, 15);

  EXPECT_EQ(read_records(mixed, {.records = 5000, .takes_all = true}).geometries.front().type(),
            GeometryType::line_string);
  EXPECT_EQ(read_records(scratch.path("line.json"), {.records = 9}).geometries,
            std::vector{Geometry::line({{-4, 0}, {0, 2}})});
}

TEST(RepeatableStore, DoesTheSameWorkHoweverSlowItsMergesAre) {
  const WindowExperiment experiment(towns(1500, {.rounds = 3, .queries = 9, .updates = 0.5}));
  const auto counts = [](const WindowTrial& trial) {
    std::vector<std::uint64_t> all;
    for (const StageResult& stage : trial.stages) {
      const StoreTotals& totals = stage.totals;
      all.insert(all.end(),
                 {totals.written_bytes, totals.files, totals.merges, totals.merged_entries});
      for (const AskedQueries& asked : stage.queries)
        all.insert(all.end(), {asked.work.components, asked.work.nodes, asked.work.lookups});
    }
    return all;
  };
  for (const IndexOptions& index : {IndexOptions{.policy = "binomial:k=2", .maintenance = "lazy"},
                                    IndexOptions{.policy = "concurrent"}}) {
    std::vector configurations(2, with_index("", index));
    for (Configuration& one : configurations) one.options.memory = Options::min_memory;
    configurations[1].options.io_rate = 4 << 20;
    const std::vector<WindowTrial> trials = trials_of(experiment, configurations);
    EXPECT_EQ(counts(trials[0]), counts(trials[1])) << index.policy;
    EXPECT_GT(trials[1].stages.back().totals.merges, 10);
  }
}

TEST(RepeatableStore, CountsTheEntriesThatMergesRead) {
  RepeatableStore store(
      {.memory = Options::min_memory, .index = {.policy = "constant:k=1", .maintenance = "lazy"}},
      Syncs::skipped, 0);
  const std::string properties(datasets::Payloads(100).next());
  // Each batch fills the buffer, and so the next one flushes it. The third repeats the second's
  // ids.
  for (const int first_id : {0, 100, 100, 200, 300}) {
    WriteBatch batch;
    for (int i = 0; i < 100; ++i) batch.put(first_id + i, Point{1, 1}, properties);
    store.write(batch);
  }
  store.wait_for_merges();
  EXPECT_EQ(store.totals().flushes, 4);
  EXPECT_EQ(store.totals().merged_entries, 200 + 300 + 300);
  EXPECT_EQ(store.totals().thinned_entries, 300);
}

TEST(InterleavedTrials, TakeTurnsAndKeepWhatCanBeComparedWhenInterrupted) {
  const WindowExperiment experiment(towns(6, {.rounds = 3, .queries = 2}));
  const std::vector configurations = {with_index("a", {}), with_index("b", {}),
                                      with_index("c", {})};
  ASSERT_EQ(experiment.stages().size(), 6);
  const auto stopped_after = [&](std::size_t at_once, const std::string& turns) {
    std::string seen = " ";
    std::string stages;
    for (const WindowTrial& trial :
         trials_of(experiment, configurations, at_once, [&](double, std::string_view name) {
           if (!seen.ends_with(name)) seen += name;
           if (seen.ends_with(turns)) throw Error(ErrorCode::cancelled, "");
         })) {
      stages += std::to_string(trial.stages.size());
    }
    return stages;
  };
  EXPECT_EQ(stopped_after(3, " ab"), "000");
  EXPECT_EQ(stopped_after(3, " abcabcabcabcabc"), "444");
  EXPECT_EQ(stopped_after(2, " ababab"), "220");
  EXPECT_EQ(stopped_after(2, " ababababababc"), "660");
  EXPECT_EQ(stopped_after(2, "never"), "666");
}

TEST(Forecast, WeighsWritesAndQueriesByTheirOwnPace) {
  Forecast forecast(1000, 100);
  EXPECT_EQ(forecast.share(), 0);
  forecast.add_writes(500, 5);
  forecast.add_queries(10, 9);
  EXPECT_DOUBLE_EQ(forecast.share(), 14.0 / (10 + 90));
}

TEST(Comparison, AdvisesTheSameWhateverTheClocksShowed) {
  const WindowExperiment experiment(towns(1500, {.rounds = 3, .queries = 9}));
  const Candidates candidates{{with_index("a", {.policy = "constant:k=1", .partitioner = "none"}),
                               with_index("b", {.policy = "none", .partitioner = "none"}),
                               with_index("c", {.partitioner = "none"})},
                              2,
                              2};
  std::vector<WindowTrial> trials = trials_of(experiment, candidates.all);
  const auto json = [&] {
    return to_json(compare_report("", {experiment, candidates, trials, {.memory = 64 << 20}}));
  };
  const auto advice_in = [](const std::string& text) {
    return text.substr(text.find("recommendations"));
  };
  const std::string before = json();
  EXPECT_TRUE(has(advice_in(before), R"("use":"overall")"));
  for (WindowTrial& trial : trials) {
    for (StageResult& stage : trial.stages) {
      stage.seconds = stage.processor_seconds *= 100;
      for (AskedQueries& asked : stage.queries) std::ranges::fill(asked.latencies, 0.01F);
    }
    EXPECT_NE(json(), before);
    EXPECT_EQ(advice_in(json()), advice_in(before));
  }
}

TEST(Ranking, TakesTheFewestChangesAmongTheCheapestAndNeverOneThatIsBeaten) {
  const auto best_of = [](const std::vector<Contender>& contenders, double reads) {
    std::vector<std::size_t> all(contenders.size());
    std::iota(all.begin(), all.end(), 0);
    return choose(contenders, all, [&](const Contender& one) { return one.overall(reads); }).best;
  };
  EXPECT_EQ(best_of({{97, {101}, 1}, {100, {100}, 0}}, 0.5), 1);
  EXPECT_EQ(best_of({{80, {101}, 1}, {100, {100}, 0}}, 0.5), 0);
  EXPECT_EQ(best_of({{99, {99}, 1}, {100, {100}, 0}}, 0.5), 0);

  std::mt19937_64 random(1);
  const auto cost = [&] { return static_cast<double>(100 + random() % 8); };
  for (int round = 0; round < 300; ++round) {
    std::vector<Contender> contenders(6);
    for (Contender& one : contenders) one = {cost(), {cost(), cost()}, random() % 3};
    const double reads = static_cast<double>(round % 5) / 4;
    const Contender& best = contenders[best_of(contenders, reads)];
    for (const Contender& other : contenders) {
      ASSERT_FALSE(other.writing < best.writing && other.querying[0] < best.querying[0] &&
                   other.querying[1] < best.querying[1]);
      ASSERT_LE(best.overall(reads), 1.0301 * other.overall(reads));
    }
  }
}

TEST(WindowSizes, SuitTheDataAtAnyScale) {
  for (const double side : {0.001, 0.1, 50.0}) {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> along(0, side);
    std::vector<Point> points(20'000);
    for (Point& point : points) point = {along(random), along(random)};
    const std::vector<double> sigmas =
        datasets::suitable_sigmas(std::span(points).first(2000), points.size(), datasets::globe);
    const auto expected_hits = [&](double sigma) {
      return 20'000 * 360 * 180 * std::pow(10, -2 * sigma) / (side * side);
    };
    ASSERT_EQ(sigmas.size(), 3);
    EXPECT_NEAR(expected_hits(sigmas[0]), 200, 70) << side;
    EXPECT_NEAR(expected_hits(sigmas[2]), 3, 1.5) << side;
  }
  EXPECT_EQ(datasets::suitable_sigmas(std::vector<Point>(9, {7, 7}), 9, datasets::globe),
            (std::vector{11.4, 11.7, 12.0}));
}

TEST(WindowSizes, AreInMetresOnTheGroundAlsoAcrossTheAntimeridian) {
  for (const Box& box : {Box{7, 60, 7.02, 60.01}, Box{179.99, -17.01, -179.99, -17}}) {
    const auto [width, height] = datasets::typical_size_in_metres({&box, 1});
    EXPECT_NEAR(width / spatial::geodesic_distance({box.west, box.south}, {box.east, box.south}), 1,
                0.006);
    EXPECT_NEAR(height / spatial::geodesic_distance({box.west, box.south}, {box.west, box.north}),
                1, 0.006);
  }
  const Box endless{-1e308, -1e308, 1e308, 1e308};
  EXPECT_NEAR(datasets::typical_size_in_metres({&endless, 1}).width, 40e6, 1e5);
  EXPECT_TRUE(std::isfinite(datasets::typical_size({&endless, 1}).width));
}

TEST(QueryFile, HasWindowsOrShapes) {
  const Scratch scratch;
  const auto read = [&](std::string_view name, std::string_view text, std::size_t most = 9) {
    std::multiset<std::string> queries;
    for (const Query& query : read_queries(scratch.write(name, text), {.queries = most})) {
      const auto [west, south, east, north] = datasets::bounds_of(query);
      queries.insert(fmt::format("{} {},{},{},{}", query.window ? "window" : "shape", west, south,
                                 east, north));
    }
    return queries;
  };
  using Queries = std::multiset<std::string>;
  EXPECT_EQ(read("a.csv", "\xef\xbb\xbfMin_X,Min_Y,Max_X,Max_Y\r\n1, 2,3,4\r\n\r\n179,-5,-179,5"),
            (Queries{"window 1,2,3,4", "window 179,-5,-179,5"}));
  EXPECT_EQ(read("b.csv", R"csv(wkt
"POLYGON((1 2,1 4,3 4,3 2,1 2))"
"POLYGON((0 0,2 2,2 0,0 2,0 0))"
"POLYGON((0 0,3 0,3 3,3 0,0 0))"
"POINT(5 6)"
"LINESTRING(0 0,0 1)")csv"),
            (Queries{"window 1,2,3,4", "shape 0,0,2,2", "shape 0,0,3,3", "window 5,6,5,6",
                     "shape 0,0,0,1"}));

  std::string many;
  for (int i = 0; i < 900; ++i) many += i < 600 ? "0,0,1,1\n" : "0,0,2,2\n";
  const Queries sample = read("many", many, 150);
  EXPECT_EQ(sample.size(), 150);
  EXPECT_NEAR(static_cast<double>(sample.count("window 0,0,2,2")), 50, 15);

  for (const auto& [text, cause] : {std::pair("0,0,1,1\n\n0,0,1\n", "bad:3: a window must be four"),
                                    {"0,0,1,1\n0,0,1,nan\n", "bad:2: a window must be four"},
                                    {"0,2,1,1\n", "bad:1: the window's south is above"},
                                    {"5000,0,5001,1\n", "bad:1: the window is not in degrees"},
                                    {"west,south,east,north\n", "no window and no shape"}}) {
    EXPECT_TRUE(fails(ErrorCode::invalid_input, cause, [&, bad = text] { read("bad", bad); }));
  }
}

}  // namespace
}  // namespace varve::test
