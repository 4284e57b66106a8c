#include <numeric>

#include "core/btree/key_range.h"
#include "core/policies/registry.h"
#include "tests/support/checks.h"

namespace varve::core {
namespace {

using Sizes = std::vector<std::uint64_t>;

class Sized final : public Component {
 public:
  explicit Sized(std::uint64_t size) : Component({.contents = {.blocks = {}, .size = size}}) {}
  const CheckedFile& file() const override { throw std::logic_error("it has no file"); }

  const Bounds& bounds() const override { return bounds_; }

 private:
  KeyRange bounds_{{0}, {1}};
};

void carry_out(TreeShape& tree, const Merge& merge) {
  std::uint64_t size = 0;
  for (const Components& run : merge.inputs) size += run.front()->size();
  tree.apply(merge, {std::make_shared<Sized>(size)});
}

void settle(TreeShape& tree, const MergePolicy& policy) {
  while (const std::optional<Merge> merge = policy.next_merge(tree, {})) carry_out(tree, *merge);
}

void flush(TreeShape& tree, std::uint64_t size = 1) {
  tree.add_flush({std::make_shared<Sized>(size)});
}

Sizes sizes_of(const TreeShape& tree) {
  Sizes sizes;
  for (const Run& run : tree.runs) sizes.push_back(run.size());
  return sizes;
}

// The rule as the paper states it: a step at each flush.

std::uint64_t pascal(std::uint64_t n, std::uint64_t k) {
  std::uint64_t result = 1;
  for (std::uint64_t i = 1; i <= k; ++i) result = result * (n - k + i) / i;
  return result;
}

std::uint64_t paper_b(std::uint64_t m, std::uint64_t k, std::uint64_t t) {
  if (t == 0) return 0;
  const std::uint64_t term = pascal(m + k - 1, k);
  return t < term ? paper_b(m - 1, k, t) : 1 + paper_b(m, k - 1, t - term);
}

std::uint64_t paper_binomial(std::uint64_t k, std::uint64_t t) {
  std::uint64_t m = 1;
  std::uint64_t before = 0;
  for (; before + pascal(m + std::min(m, k) - 1, m) < t; ++m)
    before += pascal(m + std::min(m, k) - 1, m);
  return 1 + paper_b(m, std::min(m, k) - 1, t - before - 1);
}

TEST(Binomial, TakesThePapersStepAtEveryFlush) {
  for (const std::uint64_t k : {1U, 2U, 3U, 4U, 8U}) {
    const auto policy = make_policy("binomial:k=" + std::to_string(k));
    TreeShape tree;
    Sizes expected;
    for (std::uint64_t t = 1; t <= 700; ++t) {
      expected.insert(expected.begin(), 1);
      const auto merged =
          std::ssize(expected) - static_cast<std::ptrdiff_t>(paper_binomial(k, t)) + 1;
      const std::uint64_t sum = std::accumulate(expected.begin(), expected.begin() + merged, 0UL);
      expected.erase(expected.begin() + 1, expected.begin() + merged);
      expected.front() = sum;

      flush(tree);
      settle(tree, *policy);
      ASSERT_EQ(sizes_of(tree), expected) << "k=" << k << " t=" << t;
    }
  }
}

TEST(Binomial, CatchesUpInOneMergeARun) {
  TreeShape tree;
  for (int i = 0; i < 120; ++i) flush(tree);
  settle(tree, *make_policy("binomial:k=4"));
  EXPECT_EQ(sizes_of(tree), (Sizes{1, 3, 10, 106}));
  EXPECT_EQ(tree.merges, 3);
}

TEST(Binomial, MergesNewRunsWhileALongMergeIsRunning) {
  const auto policy = make_policy("binomial:k=4");
  TreeShape tree;
  for (int i = 0; i < 15; ++i) flush(tree);
  const Merge slow = policy->next_merge(tree, {}).value();
  MergingComponents merging;
  merging.add(slow);
  for (int i = 15; i < 20; ++i) {
    flush(tree);
    while (const auto merge = policy->next_merge(tree, merging)) carry_out(tree, *merge);
  }
  carry_out(tree, slow);
  EXPECT_EQ(sizes_of(tree), (Sizes{1, 4, 15}));
}

TEST(Binomial, DoesNotRewriteALargeRunForTinyFlushes) {
  const auto policy = make_policy("binomial");
  TreeShape tree;
  flush(tree, 1000000);
  for (int i = 0; i < 1000; ++i) {
    flush(tree);
    settle(tree, *policy);
    ASSERT_LE(tree.runs.size(), 8);
  }
  EXPECT_EQ(tree.runs.back().size(), 1000000);
}

TEST(Binomial, LeavesAllTheRunsOfALoadAloneForTinyFlushes) {
  const auto policy = make_policy("binomial");
  for (std::uint64_t large = 1; large <= 100; ++large) {
    TreeShape tree;
    for (std::uint64_t i = 0; i < large + 50; ++i) {
      const std::uint64_t before = tree.merged_size;
      flush(tree, i < large ? 1000000 : 1);
      settle(tree, *policy);
      ASSERT_TRUE(i < large || tree.merged_size - before <= 50) << large << " " << i;
    }
  }
}

TEST(SizeTiered, SchedulesTheMergesOfThePapersExample) {
  const auto policy = make_policy("size-tiered:ratio=1.2,c=2,d=4");
  TreeShape tree;
  for (const std::uint64_t size : {100000U, 10000U, 5000U, 5000U, 5000U, 1000U, 128U, 96U, 64U})
    flush(tree, size);
  MergingComponents merging;
  std::vector<Merge> merges;
  while (const auto merge = policy->next_merge(tree, merging))
    merging.add(merges.emplace_back(*merge));
  for (const Merge& merge : merges) carry_out(tree, merge);
  EXPECT_EQ(sizes_of(tree), (Sizes{288, 1000, 25000, 100000}));
}

TEST(Policies, BringAStackFromAnotherPolicyWithinTheirLimit) {
  for (const char* const spec : {"binomial:k=4", "min-latency:k=4", "bigtable:k=4", "exploring:k=4",
                                 "constant:k=4", "concurrent:k=5"}) {
    TreeShape tree;
    for (std::uint64_t i = 0; i < 200; ++i) flush(tree, 1 + i * i % 37);
    tree.restack();
    settle(tree, *make_policy(spec));
    EXPECT_LE(tree.runs.size(), 4) << spec;
    EXPECT_LT(tree.write_amplification(), 10) << spec;
  }
}

TEST(PolicySpec, SaysWhatWouldBeRight) {
  EXPECT_EQ(make_policy("binomial")->spec(), "binomial:k=8");
  EXPECT_EQ(make_policy("exploring:lambda=1.250")->spec(), "exploring:k=8,c=2,d=10,lambda=1.25");
  for (const auto& [spec, words] : std::vector<std::pair<std::string, std::string>>{
           {"binary", "choose from: binomial"},
           {"none:k=1", "no keys"},
           {"leveled:pick=any", "least-overlap, round-robin"},
           {"exploring:c=5,d=4", "at most d"},
           {"concurrent:lambda=nan", "0.001"},
           {"size-tiered:ratio=12", "never merge"},
           {"binomial:q=1", "its keys are: k"},
           {"binomial:k=0", "from 1 to"},
           {"binomial:k=4x", "whole number"},
           {"binomial:k", "name:key=value"},
           {"binomial:k=2,k=3", "twice"},
           {"binomial:", "name:key=value"}}) {
    EXPECT_TRUE(test::fails(ErrorCode::invalid_argument, words, [&] { make_policy(spec); }))
        << spec;
  }
}

TEST(MergingComponents, DoesNotTakeANewComponentForOneThatHasBeenFreed) {
  MergingComponents merging;
  merging.add(Components{std::make_shared<Sized>(1)});
  // The allocator gives out the block that it has just got back.
  EXPECT_FALSE(merging.touches({.components = {std::make_shared<Sized>(1)}}));
  EXPECT_FALSE(merging.empty());
}

}  // namespace
}  // namespace varve::core
