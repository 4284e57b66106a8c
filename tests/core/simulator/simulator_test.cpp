#include "core/simulator/simulator.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <numeric>

#include "core/policies/registry.h"

// The figures are for the policies of Mao, "Efficient Storage Design in Log-Structured Merge (LSM)
// Tree Databases", on flushes of size 1. They were worked out apart from this code.

namespace varve::core {
namespace {

TEST(Simulator, GivesTheReferenceRunSizes) {
  for (const auto& [spec, expected] : std::vector<std::pair<std::string, std::string>>{
           {"binomial:k=4", "1,4,15 | 2,3,20,15 | 10,50 | 10,20,50 | 15,35,50 | 1,3,10,106"},
           {"min-latency:k=4", "1,4,15 | 1,4,35 | 2,3,20,35 | 10,70 | 10,20,70 | 15,35,70"},
           {"bigtable:k=4", "1,3,4,12 | 1,6,9,24 | 3,9,48 | 2,12,18,48 | 4,96 | 6,18,96"},
           {"exploring:k=4", "1,4,15 | 2,10,28 | 1,2,4,53 | 3,5,19,53 | 1,99 | 2,19,99"},
           {"constant:k=4", "1,1,1,17 | 1,1,1,37 | 1,1,1,57 | 1,1,1,77 | 1,1,1,97 | 1,1,1,117"},
           {"tiered:b=4",
            "4,16 | 4,4,16,16 | 4,4,4,16,16,16 | 16,64 | 4,16,16,64 | 4,4,16,16,16,64"},
           {"concurrent", "3,6,11 | 1,39 | 21,39 | 1,1,6,72 | 1,6,21,72 | 3,6,39,72"},
           {"leveled:b0=2,b=4",
            "1,1,4,14 | 1,1,4,16,18 | 1,1,4,16,38 | 1,1,4,16,58 | 1,1,4,16,64,14 | "
            "1,1,4,16,64,34"}}) {
    std::vector<std::string> cells;
    for (std::uint64_t flushes = 20; flushes <= 120; flushes += 20) {
      cells.push_back(
          fmt::format("{}", fmt::join(simulate(*make_policy(spec), flushes).runs, ",")));
    }
    EXPECT_EQ(fmt::format("{}", fmt::join(cells, " | ")), expected) << spec;
  }
}

TEST(Simulator, GivesTheReferenceCostsAt20000Flushes) {
  struct Row {
    const char* spec;
    double write_amplification;
    double mean_runs;
  };
  for (const Row& row : {Row{"binomial:k=4", 19.97, 3.84}, Row{"binomial:k=6", 11.59, 5.53},
                         Row{"binomial:k=10", 7.96, 7.53}, Row{"min-latency:k=4", 19.97, 3.84},
                         Row{"min-latency:k=6", 11.67, 5.53}, Row{"min-latency:k=10", 7.67, 8.73},
                         Row{"bigtable:k=4", 216.39, 3.97}, Row{"bigtable:k=6", 21.72, 5.68},
                         Row{"bigtable:k=10", 9.72, 7.62}, Row{"exploring:k=4", 156.93, 3.96},
                         Row{"exploring:k=6", 16.92, 5.55}, Row{"exploring:k=10", 9.20, 6.25},
                         Row{"tiered:b=4", 7.61, 10.35}, Row{"tiered:b=8", 4.82, 15.86},
                         Row{"concurrent", 9.25, 6.35}}) {
    const Simulation result = simulate(*make_policy(row.spec), 20000);
    EXPECT_NEAR(result.write_amplification, row.write_amplification, 0.00501) << row.spec;
    EXPECT_NEAR(result.mean_runs, row.mean_runs, 0.00501) << row.spec;
  }
}

TEST(Simulator, TransientSpaceIsThePeakOverAllThatWasFlushed) {
  // The last merge of everything is at flush 17, when 17 are read and 17 written.
  EXPECT_DOUBLE_EQ(simulate(*make_policy("constant:k=4"), 20).transient_space_amplification,
                   34.0 / 20);
  const Simulation none = simulate(*make_policy("none"), 9);
  EXPECT_EQ(none.runs, std::vector<std::uint64_t>(9, 1));
  EXPECT_DOUBLE_EQ(none.transient_space_amplification, 1);
  EXPECT_DOUBLE_EQ(none.write_amplification, 1);
  EXPECT_DOUBLE_EQ(none.mean_runs, 5);
}

TEST(Simulator, FillsTheLevelsOfAMillionFlushes) {
  EXPECT_EQ(simulate(*make_policy("leveled"), 1000000).runs,
            (std::vector<std::uint64_t>{1, 1, 10, 100, 1000, 10000, 100000, 888888}));
}

}  // namespace
}  // namespace varve::core
