#include <fmt/core.h>

#include <array>

#include "tests/support/long_form.h"
#include "tests/support/memory_file_system.h"
#include "tests/support/model.h"

namespace varve::test {
namespace {

/// With limits so small that a short history meets every kind of merge.
constexpr std::array policies = {"binomial:k=3",
                                 "min-latency:k=3",
                                 "bigtable:k=3",
                                 "exploring:k=3",
                                 "constant:k=3",
                                 "tiered:b=3",
                                 "size-tiered",
                                 "concurrent",
                                 "leveled:b0=1,b=2",
                                 "leveled:b0=2,b=2,pick=round-robin",
                                 "none"};

std::vector<IndexOptions> configurations_of(const std::string& policy) {
  std::vector<IndexOptions> all;
  for (const char* const comparator : {"hilbert", "zorder", "simple"}) {
    for (const char* const maintenance : {"eager", "lazy"}) {
      for (const char* const partitioner : {"", "size", "str", "rstar-grove"})
        all.push_back({policy, comparator, partitioner, maintenance, "rtree"});
      for (const char* const partitioner : {"", "size"})
        all.push_back({policy, comparator, partitioner, maintenance, "btree"});
    }
  }
  return all;
}

std::string name_of(const IndexOptions& index) {
  return fmt::format("{} {} {} {} {}", index.policy, index.comparator, index.partitioner,
                     index.maintenance, index.structure);
}

/// A store in memory that undergoes a seeded history, beside its model.
class Trial {
 public:
  Trial(std::uint64_t seed, const Options& options, std::uint64_t ids = 150)
      : history(seed, ids), database(create_in(files_, options)) {}

  testing::AssertionResult step() {
    database.write(history.batch(model, 25), Durability::logged);
    if (history.below(12) == 0) {
      database.close();
      database = open_in(files_);
    }
    auto result = model.answers_like(database, history.window());
    return result ? model.answers_like(database, history.window()) : result;
  }

 private:
  std::shared_ptr<MemoryFileSystem> files_ = std::make_shared<MemoryFileSystem>();

 public:
  History history;
  Model model;
  Database database;
};

class EveryConfiguration : public testing::TestWithParam<const char*> {};

TEST_P(EveryConfiguration, GivesTheModelsAnswers) {
  const std::vector<IndexOptions> all = configurations_of(GetParam());
  for (std::size_t i = 0; i < all.size(); i += is_long_form() ? 1 : thinning) {
    const IndexOptions& index = all[i];
    SCOPED_TRACE(name_of(index));
    Trial trial(1, {.memory = Options::min_memory, .primary_policy = GetParam(), .index = index});
    for (int step = 0; step < 50; ++step) ASSERT_TRUE(trial.step()) << step;
    ASSERT_TRUE(trial.model.equals(trial.database));
    const Stats before = trial.database.stats();
    EXPECT_EQ(before.indexes.at(0).merges > 0, index.policy != "none");

    trial.database.compact();
    ASSERT_TRUE(trial.model.equals(trial.database));
    const Stats after = trial.database.stats();
    ASSERT_EQ(after.primary.runs.size(), 1);
    ASSERT_EQ(after.indexes.at(0).runs.size(), 1);
    EXPECT_EQ(after.primary.runs[0].entries, before.features);
    EXPECT_EQ(after.indexes[0].runs[0].entries, trial.model.ids({-180, -90, 180, 90}).size());
    EXPECT_EQ(before.extent, trial.model.extent());
    for (int step = 0; step < 10; ++step) ASSERT_TRUE(trial.step()) << step;
  }
}

INSTANTIATE_TEST_SUITE_P(Model, EveryConfiguration, testing::ValuesIn(policies));

class EveryPrimaryMode : public testing::TestWithParam<std::size_t> {};

TEST_P(EveryPrimaryMode, GivesTheModelsAnswersAndKeepsSnapshots) {
  Options options = primary_modes().at(GetParam());
  for (const char* const maintenance : {"eager", "lazy"}) {
    options.index.maintenance = maintenance;
    Trial trial(2, options, 1500);
    for (int step = 0; step < 40; ++step) ASSERT_TRUE(trial.step()) << step;
    const Snapshot then = trial.database.snapshot();
    const Model model_then = trial.model;
    for (int step = 0; step < 40; ++step) ASSERT_TRUE(trial.step()) << step;
    ASSERT_TRUE(trial.model.equals(trial.database));
    EXPECT_GT(trial.database.stats().primary.merges, 10);
    trial.database.compact();
    ASSERT_TRUE(trial.model.equals(trial.database));
    ASSERT_TRUE(model_then.equals(then));
    const Stats stats = trial.database.stats();
    ASSERT_EQ(stats.primary.runs.size(), 1);
    EXPECT_EQ(stats.primary.runs[0].entries, stats.features);
  }
}

INSTANTIATE_TEST_SUITE_P(Model, EveryPrimaryMode,
                         testing::Range<std::size_t>(0, primary_modes().size()));

TEST(Model, AnyPrimaryModeTakesOverFromAnyOther) {
  const std::vector<Options> modes = primary_modes();
  Trial trial(4, modes.front(), 1000);
  for (int round = 0; round < 50; ++round) {
    for (std::uint64_t steps = trial.history.below(6); steps > 0; --steps)
      ASSERT_TRUE(trial.step());
    const Options& next = modes[trial.history.below(modes.size())];
    trial.database.configure(next);
    ASSERT_EQ(trial.database.options(), next.normalized());
    ASSERT_TRUE(trial.model.equals(trial.database)) << round << " " << next.primary_policy;
  }
}

TEST(Model, ConfiguringAtAnyMomentChangesNoAnswer) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Trial trial(seed, {.memory = Options::min_memory});
    const auto any_policy = [&] { return policies.at(trial.history.below(policies.size())); };
    for (int round = 0; round < 25; ++round) {
      for (std::uint64_t steps = trial.history.below(12); steps > 0; --steps)
        ASSERT_TRUE(trial.step());
      Options options = trial.database.options();
      const std::vector<IndexOptions> choices = configurations_of(any_policy());
      const IndexOptions& choice = choices[trial.history.below(choices.size())];
      // Half of the time the components stay, and the new policy takes them over.
      options.index = round % 2 == 0
                          ? choice
                          : IndexOptions{choice.policy, options.index.comparator, "",
                                         options.index.maintenance, options.index.structure};
      options.primary_policy = any_policy();
      trial.database.configure(options);
      ASSERT_EQ(trial.database.options(), options.normalized());
      ASSERT_TRUE(trial.model.equals(trial.database))
          << seed << " " << round << " " << name_of(options.index);
    }
  }
}

TEST(Model, SeveralIndexesStayInStep) {
  Trial trial(3, {.memory = 4 * Options::min_memory, .index = {.maintenance = "lazy"}});
  std::vector<IndexDefinition> added;
  for (std::size_t round = 0; round < 12; ++round) {
    const std::vector<IndexOptions> choices =
        configurations_of(policies.at(round % policies.size()));
    added.push_back({fmt::format("index-{}", round), choices[trial.history.below(choices.size())]});
    if (round % 3 != 0) added.back().where = {{"colour", "red"}};
    trial.database.add_index(added.back());
    if (round % 4 == 3) {
      trial.database.drop_index(added.front().name);
      added.erase(added.begin());
    }
    for (int step = 0; step < 8; ++step) {
      ASSERT_TRUE(trial.step());
      const Model red = trial.model.only_with(R"("colour":"red")");
      const Box window = trial.history.window();
      ASSERT_TRUE(red.answers_like(trial.database, window, {.where = {{"colour", "red"}}}));
      for (const IndexDefinition& index : added) {
        ASSERT_TRUE((index.where.empty() ? trial.model : red)
                        .answers_like(trial.database, window, {.index = index.name}))
            << name_of(index.options);
      }
    }
  }
}

}  // namespace
}  // namespace varve::test
