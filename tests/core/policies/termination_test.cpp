#include <random>
#include <stdexcept>

#include "core/btree/btree_format.h"
#include "tests/support/bare_tree.h"
#include "tests/support/long_form.h"

namespace varve::core {
namespace {

using test::BareTree;

/// Far more than any policy needs after one flush of these trees.
constexpr int max_merges_of_flush = 500;

/// Stretches of puts or erases, with keys that lie far apart in families, records from a few bytes
/// to more than a leaf, and flushes from one entry up. Each seed has a mixture of its own.
class AwkwardWrites {
 public:
  explicit AwkwardWrites(std::uint64_t seed) : random_(seed) {}

  void write_to(BareTree& tree) {
    for (std::uint64_t stretches = 1 + below(3); stretches > 0; --stretches) {
      const bool erases = below(100) < erase_percent_;
      const std::uint64_t length = 1 + below(1 + below(max_length_));
      const std::uint64_t family = below(families_) << (16 * (1 + below(3)));
      const std::uint64_t first = rises_ && !erases ? next_ : below(next_ + max_length_);
      for (std::uint64_t key = first; key < first + length; ++key)
        tree.put({family + key}, erases ? std::nullopt : std::optional(record_size()));
      next_ += length / 2;
    }
  }

 private:
  std::uint64_t below(std::uint64_t end) { return random_() % end; }

  std::size_t record_size() {
    return below(100) < large_percent_ ? below(3 * btree_leaf_size / 2) : below(small_size_);
  }

  std::mt19937_64 random_;
  std::uint64_t max_length_ = std::uint64_t{1} << below(9);
  std::uint64_t families_ = 1 + below(4);
  std::uint64_t erase_percent_ = 20 * below(4);
  std::uint64_t large_percent_ = 5 * below(4);
  std::uint64_t small_size_ = std::uint64_t{4} << below(7);
  bool rises_ = below(2) == 0;
  std::uint64_t next_ = 0;
};

class Termination : public testing::TestWithParam<const char*> {};

TEST_P(Termination, MergesEndWhateverIsWritten) {
  const std::uint64_t seeds = test::is_long_form() ? 100 : 14 / test::thinning;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    int merges = 0;
    BareTree tree(GetParam(), {}, [&](const TreeShape&, const Merge&) {
      if (++merges > max_merges_of_flush) throw std::logic_error("the merges do not end");
    });
    AwkwardWrites writes(seed);
    for (int flush = 0; flush < 60; ++flush) {
      writes.write_to(tree);
      merges = 0;
      ASSERT_NO_THROW(tree.flush());
    }
    ASSERT_TRUE(tree.is_right());
  }
}

TEST_P(Termination, AQueueThatIsEmptiedBeforeEachFlushLeavesNothing) {
  BareTree tree(GetParam());
  for (std::uint64_t key = 0; key < 2000; ++key) {
    tree.put({key}, 10);
    tree.put({key}, std::nullopt);
    if (key % 100 == 99) tree.flush();
  }
  EXPECT_EQ(size_of(tree.shape().runs), 0);
}

INSTANTIATE_TEST_SUITE_P(Each, Termination,
                         testing::Values("full", "full:ratio=2,preserve=1", "round-robin:ratio=3",
                                         "choose-best:ratio=4,delta=0.2,preserve=1",
                                         "mixed:ratio=3,delta=0.3", "leveled:b=2", "lsa:t=3",
                                         "iam:t=3,k=2,m=2", "lsa:t=2"));

}  // namespace
}  // namespace varve::core
