#include <bit>
#include <cmath>
#include <map>
#include <set>

#include "datasets/workloads/payloads.h"
#include "datasets/workloads/synthetic_points.h"
#include "tests/support/checks.h"
#include "tests/support/scratch.h"
#include "tools/experiments/churn/churn_experiment.h"
#include "tools/experiments/keys/key_experiment.h"
#include "tools/experiments/trials/duration_notice.h"
#include "tools/experiments/trials/inspection.h"
#include "tools/experiments/trials/small_files.h"
#include "tools/experiments/trials/verdict.h"
#include "tools/experiments/two_phase/two_phase_report.h"
#include "tools/report/charts.h"

namespace varve::test {
namespace {

using namespace experiments;
using datasets::ChurnSettings;
using datasets::ChurnWorkload;
using datasets::KeyOperation;
using datasets::KeyWorkload;
using Positions = std::vector<std::size_t>;

Configuration configured(const std::string& flags, const IndexOptions& index) {
  return {flags, flags, {.memory = 64 << 10, .index = index}};
}

void ignore_progress(double /*share*/, std::string_view /*configuration*/) {}

TEST(Zipfian, RanksAreAsFrequentAsTheirWeights) {
  constexpr int draws = 200000;
  const datasets::Zipfian zipfian(1000);
  std::mt19937_64 random(1);
  std::vector<double> drawn(1000);
  for (int i = 0; i < draws; ++i) drawn.at(zipfian(random)) += 1.0 / draws;
  double total = 0;
  for (int rank = 1; rank <= 1000; ++rank) total += std::pow(rank, -0.99);
  double excess = 0;
  for (std::size_t rank = 0; rank < drawn.size(); ++rank) {
    excess += drawn[rank] - std::pow(rank + 1, -0.99) / total;
    ASSERT_NEAR(excess, 0, 0.004) << rank;
  }
  EXPECT_EQ(datasets::Zipfian(1)(random), 0);
}

TEST(KeyWorkload, HasTheMixesOfYcsbOnStoredRecords) {
  using enum KeyOperation::Kind;
  const std::map<std::string_view, std::map<KeyOperation::Kind, double>> shares = {
      {"load", {{insert, 1}}},
      {"ycsb-a", {{read, 0.5}, {update, 0.5}}},
      {"ycsb-b", {{read, 0.95}, {update, 0.05}}},
      {"ycsb-c", {{read, 1}}},
      {"ycsb-d", {{read, 0.95}, {insert, 0.05}}},
      {"ycsb-e", {{scan, 0.95}, {insert, 0.05}}},
      {"ycsb-f", {{read, 0.5}, {read_modify_write, 0.5}}}};
  for (const datasets::KeyMix& mix : datasets::key_mixes) {
    const KeyWorkload workload({.mix = mix, .records = 10007});
    std::map<KeyOperation::Kind, double> counts;
    std::size_t stored = workload.preloaded;
    double recent = 0;
    for (const KeyWorkload::Round& round : workload.rounds) {
      for (const auto [kind, length, record] : round.operations) {
        ASSERT_TRUE(kind == insert ? record == stored++ : record < stored);
        ASSERT_EQ(length > 0 && length <= 100, kind == scan);
        ++counts[kind];
        recent += stored - record <= 100 ? 1 : 0;
      }
    }
    for (const auto& [kind, share] : shares.at(mix.name))
      EXPECT_NEAR(counts[kind] / 10007, share, share < 1 ? 0.015 : 0) << mix.name;
    EXPECT_EQ(recent > 4000, mix.name == "load" || mix.name == "ycsb-d") << mix.name;
  }
}

TEST(KeyExperiment, ReadsWhatAPlainMapWould) {
  using enum KeyOperation::Kind;
  for (const datasets::KeyMix& mix : datasets::key_mixes) {
    const KeyExperiment experiment({.mix = mix, .records = 500, .payload = 10});
    const KeyWorkload& workload = experiment.workload();
    datasets::SyntheticPoints points(datasets::Spread::uniform, workload.settings.seed);
    std::map<std::int64_t, double> xs;
    for (std::uint32_t i = 0; i < workload.preloaded; ++i) xs[workload.id_of(i)] = points.next().x;
    std::vector<std::uint64_t> checksums;
    std::uint64_t sum = 0;
    for (const KeyWorkload::Round& round : workload.rounds) {
      for (const auto [kind, length, record] : round.operations) {
        int left = kind == read || kind == read_modify_write ? 1 : length;
        for (auto at = xs.find(workload.id_of(record)); left-- > 0 && at != xs.end(); ++at)
          sum = sum * 31 + std::bit_cast<std::uint64_t>(at->second);
        if (kind != read && kind != scan) xs[workload.id_of(record)] = points.next().x;
      }
      checksums.push_back(sum);
    }
    const auto trials =
        run_trials(experiment, {configured("", {})}, Syncs::skipped, ignore_progress);
    EXPECT_EQ(trials.results.at(0).answers, checksums) << mix.name;
    EXPECT_EQ(trials.results.at(0).stats.features, xs.size());
  }
}

TEST(TwoPhaseExperiment, OffersEachSchedulerTheSameArrivals) {
  const TwoPhaseExperiment experiment(
      {.mix = datasets::two_phase_mix, .records = 500, .operations = 950, .payload = 10}, {0.5, 1});
  std::vector configurations = {configured("", {}), configured("", {}),
                                configured("", {.maintenance = "lazy"})};
  configurations[1].options.scheduler = "single";
  const auto phases = experiment.run_phases(configurations, Syncs::skipped, ignore_progress);
  ASSERT_EQ(phases.size(), 6);
  EXPECT_EQ(phases[0].highest_rate, phases[3].highest_rate);
  EXPECT_NE(phases[0].highest_rate, phases[4].highest_rate);
  for (const RunningPhase& phase : phases) {
    double records = 0;
    double longest = 0;
    for (const TimedBatch& batch : phase.trial.batches) {
      records += static_cast<double>(batch.records);
      EXPECT_DOUBLE_EQ(batch.arrived, records / (phase.load * phase.highest_rate));
      EXPECT_GE(batch.written, batch.arrived);
      longest = std::max(longest, batch.written - batch.arrived);
    }
    EXPECT_EQ(records, 950);
    EXPECT_NEAR(phase.trial.latencies.most / longest, 1e6, 1);
    EXPECT_EQ(phase.trial.stats.features, 500);
  }
}

TEST(Timeline, AStallIsADipAndThenAPeak) {
  const std::vector<TimedBatch> batches = {
      {0.5, 0.75, 100, 3}, {1.5, 3.5, 100, 4}, {2.5, 3.75, 100, 2}, {3.5, 4, 50, 1}};
  const Timeline timeline(batches, 4, 4);
  EXPECT_EQ(timeline.rates, (std::vector<double>{100, 0, 0, 250}));
  EXPECT_EQ(timeline.latencies, (std::vector<double>{250, 2000, 1250, 500}));
  EXPECT_EQ(timeline.runs, (std::vector<double>{3, 3, 3, 1}));
}

TEST(ChurnWorkload, DeletesStoredRecordsAsOftenAsItInsertsNewOnes) {
  using enum ChurnSettings::Pattern;
  for (const ChurnSettings::Pattern pattern : {uniform, normal, tpc}) {
    ChurnWorkload workload({.pattern = pattern, .records = 10000, .omega = 100});
    std::set<std::int64_t> stored;
    std::int64_t last_insert = 0;
    double deletes = 0;
    double near_inserts = 0;
    double oldest_deletes = 0;
    for (int i = 0; i < 40000; ++i) {
      const auto [id, is_delete] = workload.next();
      ASSERT_EQ(stored.contains(id), is_delete);
      ASSERT_TRUE(i >= 10000 || !is_delete);
      if (is_delete) {
        ++deletes;
        if (*stored.lower_bound(id >> 32 << 32) == id && stored.contains(id + 1)) ++oldest_deletes;
        stored.erase(id);
      } else {
        if (std::abs(id - std::exchange(last_insert, id)) < (std::int64_t{1} << 58) / 50)
          ++near_inserts;
        stored.insert(id);
      }
    }
    EXPECT_NEAR(deletes / 30000, 0.5, 0.03);
    EXPECT_NEAR(near_inserts / (40000 - deletes), pattern == uniform ? 0.04 : 1, 0.02);
    EXPECT_NEAR(oldest_deletes / deletes, pattern == tpc ? 1 : 0, 0.05);
  }
}

TEST(ChurnExperiment, CountsTheSameBlocksEachTimeAndWaitsForMixedToLearn) {
  const ChurnExperiment experiment({.records = 1000, .operations = 3000});
  std::vector<Configuration> configurations;
  for (const char* const policy : {"full:ratio=3", "mixed:ratio=3,delta=0.5", "none"})
    configurations.push_back(
        {policy, policy, {.memory = 64 << 10, .primary_policy = policy, .max_dead_percent = 100}});
  const auto trials = run_trials(experiment, configurations, Syncs::skipped, ignore_progress);
  const ChurnTrial& full = trials.results[0];
  const ChurnTrial& mixed = trials.results[1];
  const ChurnTrial& unmerged = trials.results[2];
  EXPECT_EQ(trials.repetition.value_or(unmerged).blocks_of_rounds, full.blocks_of_rounds);
  EXPECT_EQ(full.learning_requests, 0);
  EXPECT_GT(mixed.learning_requests, 0);
  EXPECT_FALSE(mixed.is_learning);
  // Half of a megabyte of requests is records, and that is 122 blocks.
  EXPECT_NEAR(unmerged.blocks_per_megabyte, 160, 40);
  EXPECT_GT(full.blocks_per_megabyte, 3 * unmerged.blocks_per_megabyte);
}

TEST(DiskMeter, SeesTheRoomThatAMergeNeeds) {
  for (const Syncs syncs : {Syncs::skipped, Syncs::made}) {
    const DiskUse use =
        with_temporary_store({.primary_policy = "none"}, syncs, 0, [](Database& database) {
          const std::string properties(datasets::Payloads(100'000).next());
          for (int id = 0; id < 10; ++id) {
            database.put(id % 2 * 10 + id, Point{1, 1}, properties, Durability::logged);
            if (id % 5 == 4) database.flush();
          }
          database.compact();
        });
    EXPECT_NEAR(static_cast<double>(use.peak), 2e6, 5e4);
    EXPECT_NEAR(static_cast<double>(use.transient), 1e6, 5e4);
  }
}

TEST(SmallFiles, BehaveAsFilesOnADiskDoAndReachItOnlyWhenLarge) {
  const Scratch scratch;
  const std::string folder = scratch.path("files");
  std::filesystem::create_directory(folder);
  constexpr std::size_t budget = 2 * max_small_file;
  const auto files = with_small_files_in_memory(core::posix_file_system(folder), budget);
  std::map<std::string, std::string> expected;
  std::mt19937_64 random(1);
  std::size_t most_in_memory = 0;
  for (int step = 0; step < 300; ++step) {
    const std::string path = folder + '/' + std::to_string(random() % 8);
    const std::string other = folder + '/' + std::to_string(random() % 8);
    const std::uint64_t action = expected.contains(path) ? random() % 4 : 3;
    if (action == 0) {
      files->remove(path);
      expected.erase(path);
    } else if (action == 1 && other != path) {
      files->rename(path, other);
      expected[other] = expected.extract(path).mapped();
    } else {
      const std::string bytes(random() % (max_small_file / 2), static_cast<char>(step));
      files->open_for_append(path)->append(bytes);
      expected[path] += bytes;
    }
    ASSERT_EQ(files->list_folder(folder).size(), expected.size());
    std::size_t in_memory = 0;
    for (const auto& [name, bytes] : expected) {
      ASSERT_EQ(files->size_of(name), bytes.size());
      ASSERT_TRUE(files->map(name)->bytes() == bytes);
      if (std::filesystem::exists(name)) continue;
      ASSERT_LE(bytes.size(), max_small_file);
      in_memory += bytes.size();
    }
    most_in_memory = std::max(most_in_memory, in_memory);
  }
  EXPECT_LE(most_in_memory, budget);
  EXPECT_GT(most_in_memory, max_small_file);
}

TEST(DurationNotice, SpeaksOfALongRunOnceAndAgainIfItWasFarOff) {
  DurationNotice notice;
  EXPECT_EQ(notice.at(0.001, 1), std::nullopt);
  EXPECT_EQ(notice.at(0.2, 4), std::nullopt);
  EXPECT_EQ(notice.at(0.25, 10), "this will take about 40 seconds");
  EXPECT_EQ(notice.at(0.3, 20), std::nullopt);
  EXPECT_EQ(notice.at(0.5, 150), "this will take about 5 minutes");
}

TEST(Inspection, APointReadProbesTheRunsDownToItsRecord) {
  const Scratch scratch;
  Database database = Database::create(scratch.path("store"), {.primary_policy = "none"});
  for (const int middle : {1, 2, 3}) {
    for (const int id : {0, middle, 10 - middle})
      database.put(id, Point{1, 1}, "{}", Durability::logged);
    database.flush();
  }
  database.put(4, Point{1, 1});
  Positions probed;
  for (const int id : {4, 0, 2, 1, 9, 10}) probed.push_back(components_probed(database, id));
  EXPECT_EQ(probed, (Positions{0, 1, 2, 3, 1, 0}));
}

TEST(Verdict, WhatIsWithinTheNoiseIsATie) {
  const std::vector<double> steady = {1, 1, 1, 1};
  EXPECT_EQ(noise_between(steady, steady), 0);
  EXPECT_NEAR(noise_between(steady, std::vector{1.1, 1.1, 1.1, 1.1}), 0.1 / 1.05, 1e-9);
  EXPECT_NEAR(noise_between(steady, std::vector{1.1, 0.9, 1.1, 0.9}), 0.2 / std::sqrt(3), 1e-9);

  const std::vector configurations = {configured("a", {}), configured("b", {}),
                                      configured("c", {})};
  const std::vector<Standing> standings = {{150, "A", {}, 1}, {100, "B", {}, 3}, {108, "C", {}, 2}};
  const report::Recommendation clear =
      recommend({"use", "eats less"}, configurations, standings, 0.05);
  EXPECT_EQ(clear.flags, "b");
  EXPECT_EQ(clear.reason, "#2: B. The next, #3, costs 1.08 times as much; the noise is 5%.");
  const report::Recommendation tie =
      recommend({"use", "eats less"}, configurations, standings, 0.1);
  EXPECT_EQ(tie.flags, "c");
  EXPECT_EQ(tie.reason, "#3: C. A tie with #2, within the noise of 10%; none of those eats less.");
}

TEST(Frontier, HoldsThoseThatNothingBeatsOnBothCounts) {
  const std::vector<report::Costs> costs = {{"", "", 9, 1}, {"", "", 2, 8}, {"", "", 2, 7},
                                            {"", "", 5, 7}, {"", "", 6, 3}, {"", "", 10, 2}};
  EXPECT_EQ(report::frontier_of(costs), (Positions{2, 4, 0}));
}

TEST(Latencies, PercentilesAreByRank) {
  std::vector<float> samples;
  for (int i = 2000; i > 0; --i) samples.push_back(static_cast<float>(i));
  const auto [mean, p50, p95, p99, p999, most] = Latencies::of(samples);
  EXPECT_EQ((std::vector{mean, p50, p95, p99, p999, most}),
            (std::vector<double>{1000.5, 1000, 1900, 1980, 1998, 2000}));
}

}  // namespace
}  // namespace varve::test
