#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "core/policies/registry.h"
#include "core/simulator/simulator.h"
#include "tests/support/memory_file_system.h"

namespace varve::test {
namespace {

using Sizes = std::vector<std::uint64_t>;

/// A store that is fed equal flushes of points.
class Feeder {
 public:
  Feeder(const std::string& policy, std::size_t flush_size, const std::string& partitioner = "")
      : flush_size_(flush_size),
        database_(create_in(files_, {.primary_policy = policy,
                                     .index = {.policy = policy, .partitioner = partitioner}})) {}

  /// In order, each flush lies beyond the last, by id and by place.
  Stats flush(bool in_order = false) {
    std::uniform_real_distribution<double> place(0, 1);
    WriteBatch batch;
    for (std::size_t i = 0; i < flush_size_; ++i) {
      const auto id =
          static_cast<std::int64_t>(in_order ? flushes_ * flush_size_ + i : random_() >> 8);
      // Rounded coordinates are stored in fewer bytes, which no policy may notice.
      const double y = random_() % 2 == 0 ? 1 : place(random_);
      batch.put(id, Point{place(random_) + (in_order ? static_cast<double>(flushes_) : 0),
                          in_order ? y : place(random_)});
    }
    database_.write(batch, Durability::logged);
    database_.flush();
    if (++flushes_ % 37 == 0) {
      database_.close();
      database_ = open_in(files_);
    }
    database_.wait_for_merges();
    return database_.stats();
  }

  Sizes sizes_of(const TreeStats& tree) const {
    Sizes sizes;
    for (const RunStats& run : tree.runs)
      sizes.push_back(run.entries % flush_size_ == 0 ? run.entries / flush_size_ : 0);
    return sizes;
  }

 private:
  std::size_t flush_size_;
  std::size_t flushes_ = 0;
  std::mt19937_64 random_{1};
  std::shared_ptr<MemoryFileSystem> files_ = std::make_shared<MemoryFileSystem>();
  Database database_;
};

class EqualFlushes : public testing::TestWithParam<const char*> {};

TEST_P(EqualFlushes, GoThroughTheSimulatorsRunsAlsoAcrossReopenings) {
  const auto policy = core::make_policy(GetParam());
  for (const char* const partitioner : {"", "str", "rstar-grove"}) {
    Feeder feeder(GetParam(), 10, partitioner);
    for (std::uint64_t flushes = 1; flushes <= 120; ++flushes) {
      const Stats stats = feeder.flush();
      const core::Simulation expected = core::simulate(*policy, flushes);
      for (const TreeStats& tree : {stats.primary, TreeStats(stats.indexes.at(0))}) {
        ASSERT_EQ(feeder.sizes_of(tree), expected.runs) << flushes << " " << partitioner;
        ASSERT_EQ(tree.flushes, flushes);
        ASSERT_TRUE(policy->has_levels() ||
                    std::abs(tree.write_amplification - expected.write_amplification) < 1e-9);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Engine, EqualFlushes,
                         testing::Values("binomial:k=4", "min-latency:k=4", "bigtable:k=4",
                                         "exploring:k=4", "constant:k=4", "tiered:b=4",
                                         "size-tiered", "concurrent", "leveled:b0=2,b=4",
                                         "leveled:b0=2,b=4,pick=round-robin", "none"));

TEST(Leveled, TheSimulatorsExpectationIsCloseToThePrimaryOnRandomKeys) {
  for (const char* const policy : {"leveled:b=4", "leveled:b=10", "leveled:b=4,pick=round-robin",
                                   "leveled:b=10,pick=round-robin"}) {
    Feeder feeder(policy, 40);
    for (int flush = 1; flush < 400; ++flush) feeder.flush();
    const double expected = core::simulate(*core::make_policy(policy), 400).write_amplification;
    EXPECT_NEAR(feeder.flush().primary.write_amplification, expected, 0.15 * expected) << policy;
  }
}

TEST(Leveled, MovesWhatOverlapsNothingWithoutRewritingIt) {
  Feeder feeder("leveled:b0=2,b=4", 10);
  for (int flush = 1; flush < 120; ++flush) feeder.flush(true);
  const Stats stats = feeder.flush(true);
  for (const TreeStats& tree : {stats.primary, TreeStats(stats.indexes.at(0))}) {
    EXPECT_EQ(feeder.sizes_of(tree), (Sizes{1, 1, 4, 16, 64, 34}));
    EXPECT_EQ(tree.runs.back().level, 4);
    EXPECT_EQ(tree.merges, 0);
    EXPECT_EQ(tree.write_amplification, 1);
  }
}

}  // namespace
}  // namespace varve::test
