#include <fmt/core.h>

#include <random>
#include <set>

#include "core/btree/btree_format.h"
#include "core/policies/append/nodes.h"
#include "core/policies/block/blocks.h"
#include "core/policies/registry.h"
#include "core/tree/sub_merges.h"
#include "partitioners/partitioners.h"
#include "tests/support/bare_tree.h"

namespace varve::core {
namespace {

using test::BareTree;

/// Inserts random keys and, once there are `steady` flushes' worth, erases as many.
class Churn {
 public:
  Churn(BareTree& tree, std::size_t record_size, int steady)
      : tree_(tree), record_size_(record_size), steady_(steady) {}

  void flush() {
    for (std::size_t bytes = 0; bytes < 32000; bytes += record_size_) {
      if (flushes_ >= steady_) tree_.put(tree_.key_near(random_()).view(), std::nullopt);
      tree_.put({random_()}, record_size_ - 8);
    }
    ++flushes_;
    tree_.flush();
  }

 private:
  BareTree& tree_;
  std::size_t record_size_;
  int steady_;
  int flushes_ = 0;
  std::mt19937_64 random_{1};
};

TEST(RangePartitioning, TheExampleOfTheThesisChainsUnderSizeAndSplitsUnderGlobalRange) {
  const auto groups = [](KeyPartitioner partitioner) {
    BareTree tree("none", {.partitioner = partitioner, .part_size = 3UL * 100});
    for (const auto& [first, last] : {std::pair(1U, 13U), {4U, 14U}}) {
      for (std::uint64_t key = first; key <= last; key += 2) tree.put({key}, 92);
      tree.flush();
    }
    std::string text;
    for (const SubMerge& group : sub_merges_of(Merge::of_runs(tree.shape().runs).inputs, 0)) {
      const Components all = Merge{group.inputs}.oldest_first();
      const std::unique_ptr<Bounds> bounds = bounds_of(all);
      text += fmt::format("{} {}-{}; ", group.is_move() ? "move" : "merge", bounds->place().head,
                          static_cast<const KeyRange&>(*bounds).last().head);
    }
    return text;
  };
  EXPECT_EQ(groups(cuts_by_size), "merge 1-14; ");
  EXPECT_EQ(groups(partitioners::cuts_by_global_range), "move 1-3; merge 4-7; merge 8-14; ");
}

TEST(RangePartitioning, BoundsComponentsOnSkewedKeysAndLongPrefixes) {
  constexpr std::uint64_t part_size = 40000;
  for (const KeyPartitioner partitioner :
       {cuts_by_size, partitioners::cuts_by_local_range, partitioners::cuts_by_global_range}) {
    BareTree tree("binomial:k=3", {.partitioner = partitioner, .part_size = part_size});
    std::mt19937_64 random(2);
    for (int flush = 0; flush < 12; ++flush) {
      for (int i = 0; i < 400; ++i) {
        tree.put({random() >> random() % 64}, 60);
        tree.put({7, std::string(40, 'p') + std::to_string(random() % 99999)}, 20);
      }
      tree.put(tree.key_near(random()).view(), std::nullopt);
      tree.flush();
    }
    ASSERT_TRUE(tree.is_right());
    for (const core::Run& run : tree.shape().runs) {
      EXPECT_LE(run.components.size(), 6 * run.size() / part_size + 2);
      // A histogram may be off by a block of each input at either end.
      for (const auto& component : run.components)
        EXPECT_LE(component->size(), part_size + 6 * btree_leaf_size);
    }
  }
}

TEST(RangePartitioning, MovesOrderedKeysAndJoinsTinyFlushes) {
  const BTreeTraits traits{.partitioner = partitioners::cuts_by_global_range, .part_size = 8000};
  BareTree ordered("binomial:k=3", traits);
  BareTree tiny("binomial:k=3", traits);
  for (std::uint64_t key = 0; key < 60000; ++key) {
    ordered.put({key}, 92);
    if (key % 300 != 299) continue;
    ordered.flush();
    tiny.put({key}, 92);
    tiny.flush();
  }
  EXPECT_TRUE(ordered.is_right());
  EXPECT_GT(ordered.shape().merges, 50);
  EXPECT_LE(ordered.shape().write_amplification(), 1.5);
  EXPECT_LE(tiny.shape().runs.back().components.size(), 25);
}

/// By the blocks themselves, and not by what their writer has noted of them.
testing::AssertionResult keeps_the_waste_limits(const Components& level, std::size_t record_size) {
  const std::uint64_t slots = (btree_leaf_size - 8) / (record_size + 5);
  std::uint64_t before = btree_leaf_size;
  std::uint64_t empty_slots = 0;
  for (const auto& component : level) {
    for (std::uint64_t i = 0; i < component->blocks().count; ++i) {
      const std::uint64_t bytes = as_btree(component).leaf_bytes(i);
      if (std::exchange(before, bytes) + bytes <= btree_leaf_size)
        return testing::AssertionFailure() << "two neighbours fit in one block";
      empty_slots += (btree_leaf_size - std::min(bytes + 8, btree_leaf_size)) / (record_size + 12);
    }
  }
  if (empty_slots <= slots + count_blocks(level) * slots / 4) return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << empty_slots << " slots are empty in " << count_blocks(level);
}

class BlockPolicies : public testing::TestWithParam<const char*> {};

TEST_P(BlockPolicies, KeepTheirLimitsAndGiveBackDeadBlocks) {
  for (const std::size_t record_size : {200U, 1000U}) {
    BareTree tree(GetParam());
    Churn churn(tree, record_size, 14);
    for (int flush = 0; flush < 60; ++flush) {
      churn.flush();
      for (const core::Run& run : tree.shape().runs)
        ASSERT_TRUE(keeps_the_waste_limits(run.components, record_size)) << flush;
      ASSERT_LT(tree.bytes_on_disk(), 3 * size_of(tree.shape().runs));
    }
    EXPECT_GE(tree.shape().depth(), 3);
    EXPECT_LT(size_of(tree.shape().runs), 3 * 14 * 32000);
    tree.reopen();
    ASSERT_TRUE(tree.is_right());
  }
}

INSTANTIATE_TEST_SUITE_P(Each, BlockPolicies,
                         testing::Values("full:ratio=4,preserve=1", "round-robin:ratio=4,delta=0.2",
                                         "choose-best:ratio=4,delta=0.2,preserve=1",
                                         "mixed:ratio=4,delta=0.2,preserve=1"));

TEST(ChooseBest, NoMergeCostsMuchMoreThanItsShareOfTheNextLevel) {
  int merges = 0;
  BareTree tree(
      "choose-best:ratio=5,delta=0.1", {}, [&](const TreeShape& shape, const Merge& merge) {
        const bool is_partial = merge.cuts.empty() && merge.level > 1 && merge.inputs.size() == 2;
        if (!is_partial) return;
        ++merges;
        const std::uint64_t windows =
            count_blocks(shape.level(merge.level - 1).front().components) /
            count_blocks(merge.inputs.front());
        EXPECT_LE(count_blocks(merge.inputs.back()),
                  count_blocks(shape.level(merge.level).front().components) / windows + 2);
      });
  Churn churn(tree, 100, 40);
  for (int flush = 0; flush < 60; ++flush) churn.flush();
  EXPECT_GT(merges, 300);
}

TEST(BlockPreservation, SavesMoreAsRecordsGrow) {
  const auto share_written = [](std::size_t record_size) {
    std::array<double, 2> blocks{};
    for (const std::size_t preserves : {0U, 1U}) {
      BareTree tree(fmt::format("full:ratio=4,preserve={}", preserves));
      Churn churn(tree, record_size, 30);
      for (int flush = 0; flush < 30; ++flush) churn.flush();
      blocks.at(preserves) = static_cast<double>(tree.shape().written_blocks);
    }
    return blocks[1] / blocks[0];
  };
  const double small = share_written(100);
  const double medium = share_written(1000);
  EXPECT_LT(small, 1.02);
  EXPECT_LT(medium, small);
  EXPECT_LT(share_written(4000), std::min(medium, 0.4));
}

TEST(Mixed, LearnsFromTheWorkloadAndKeepsThatInTheManifest) {
  const auto policy = make_policy("mixed:ratio=4,delta=0.25");
  BareTree tree(policy->spec());
  Churn churn(tree, 400, 9);
  for (int flush = 0; flush < 30; ++flush) churn.flush();
  EXPECT_EQ(policy->choices(tree.shape()), "learning");
  for (int flush = 0; flush < 400 && policy->choices(tree.shape()) == "learning"; ++flush) {
    churn.flush();
    if (flush % 16 == 0) tree.reopen();
  }
  const std::string learned = policy->choices(tree.shape());
  ASSERT_TRUE(learned.starts_with("tau=")) << learned;
  tree.reopen();
  EXPECT_EQ(policy->choices(tree.shape()), learned);
  EXPECT_EQ(make_policy("mixed:" + learned)->spec(), "mixed:ratio=10,delta=0.05," + learned);
}

TEST(Mixed, AtItsExtremesIsFullOrChooseBest) {
  const auto written = [](const std::string& policy) {
    BareTree tree(policy);
    Churn churn(tree, 400, 20);
    for (int flush = 0; flush < 40; ++flush) churn.flush();
    return tree.shape().written_blocks;
  };
  EXPECT_EQ(written("mixed:ratio=4,delta=0.2,tau=1,beta=1"), written("full:ratio=4"));
  EXPECT_EQ(written("mixed:ratio=4,delta=0.2,beta=0"), written("choose-best:ratio=4,delta=0.2"));
}

/// Checks an append tree with t = 4 after each flush, and returns its write amplification.
double load(const std::string& policy, bool is_ordered,
            const std::array<std::size_t, 3>& sequences) {
  const bool has_nodes = !policy.starts_with("leveled");
  BareTree tree(policy, {}, [&](const TreeShape& shape, const Merge& merge) {
    const Components all = Merge{{merge.inputs.front()}}.oldest_first();
    const std::vector<Node> next = nodes_of(shape.level(merge.level));
    EXPECT_TRUE(!has_nodes ||
                nodes_meeting(next, place_of(all.front()), last_key_of(all.back())).size() <
                    2UL * 4);
  });
  std::mt19937_64 random(3);
  for (std::uint64_t key = 1; key <= 40000; ++key) {
    tree.put({is_ordered ? key : random()}, 392);
    if (key % 250 != 0) continue;
    tree.flush();
    const TreeShape& shape = tree.shape();
    for (std::uint32_t level = 1; has_nodes && level <= shape.depth(); ++level) {
      const std::vector<Node> nodes = nodes_of(shape.level(level));
      EXPECT_LE(nodes.size(), grown(1, 4, level));
      for (const Node& node : nodes)
        EXPECT_LE(node.sequences.size(), sequences.at(std::min(level, 3U) - 1));
    }
  }
  EXPECT_GE(tree.shape().depth(), 3);
  tree.reopen();
  EXPECT_TRUE(tree.is_right());
  return tree.shape().write_amplification();
}

TEST(AppendTrees, KeepTheirBoundsAndWriteLessThanLeveled) {
  const double lsa = load("lsa:t=4", false, {12, 12, 12});
  const double iam = load("iam:t=4,k=3,m=2", false, {12, 3, 1});
  EXPECT_LT(lsa, iam);
  EXPECT_LT(iam, load("leveled:b=4", false, {}));
}

TEST(AppendTrees, MoveOrderedKeysDownUnwritten) {
  EXPECT_EQ(load("lsa:t=4", true, {1, 1, 1}), 1);
  EXPECT_EQ(load("iam:t=4", true, {1, 1, 1}), 1);
}

TEST(AppendTrees, StayBoundedUnderChurn) {
  for (const char* const policy : {"lsa:t=3", "iam:t=3,k=2,m=2"}) {
    BareTree tree(policy);
    Churn churn(tree, 200, 10);
    for (int flush = 0; flush < 200; ++flush) churn.flush();
    EXPECT_TRUE(tree.is_right());
    EXPECT_LT(size_of(tree.shape().runs), 6 * 10 * 32000) << policy;
  }
}

TEST(Iam, TakesItsLevelAndSequencesFromTheMemoryBudget) {
  BareTree tree("lsa:t=4");
  Churn churn(tree, 400, 100);
  for (int flush = 0; flush < 100; ++flush) churn.flush();
  const std::uint64_t first = size_of(tree.shape().level(1));
  const std::uint64_t second = size_of(tree.shape().level(2));
  const auto chosen = [&](const std::string& spec, std::uint64_t memory) {
    return make_policy(spec, memory)->choices(tree.shape());
  };
  EXPECT_EQ(chosen("iam:t=4", 1), "k=1,m=1");
  EXPECT_EQ(chosen("iam:t=4", first + second * 6 / 10), "k=3,m=2");
  EXPECT_EQ(chosen("iam:t=4,k=2", first + second * 6 / 10), "k=2,m=2");
  EXPECT_EQ(chosen("iam:t=4,m=1", first + second), "k=4,m=1");
}

}  // namespace
}  // namespace varve::core
