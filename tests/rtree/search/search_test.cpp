#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <set>

#include "rtree/component/rtree_memory.h"
#include "rtree/rtree.h"
#include "rtree/search/window_search.h"

namespace varve::rtree {
namespace {

using Ids = std::multiset<std::uint64_t>;

/// An index whose components stay in memory, and that flushes and merges when it is told to.
class Index final : private core::ComponentSink {
 public:
  void add(const Entry& entry) {
    std::string section;
    put_entry(section, entry);
    memory_->apply(section, "test");
  }

  /// What the engine does after a write, followed by `settle`.
  void settle() {
    memory_->prepare_for_readers();
    memory().settle();
  }

  void flush() {
    kind_->flush({memory_.get(), memory_->entries()}, {}, *this);
    memory_ = kind_->new_memory_component();
    tree_.shape.add_flush(std::exchange(output_, {}));
  }

  core::Components merged(const std::vector<core::Components>& runs) {
    kind_->merge({runs}, *this);
    return std::exchange(output_, {});
  }

  core::TreeShape& shape() { return tree_.shape; }
  const RTreeMemory& memory() const { return static_cast<const RTreeMemory&>(*memory_); }

  /// Whose box meets the window, as a listing finds them; it also checks the count.
  Ids search(const Box& box, std::optional<std::size_t> visible = std::nullopt) const {
    const core::Tree tree = tree_;  // What is worked out from a tree is kept with it.
    const Window window(box);
    const IndexView index_view(
        {tree, {{{memory_.get(), visible.value_or(memory_->entries())}}}, tree_.memo});
    const auto drain = [](WindowSearch& search) {
      Ids ids;
      while (const LeafMatch* const match = search.next()) {
        for_each_slot(match->certain | match->uncertain,
                      [&](std::size_t slot) { ids.insert(match->leaf.id(slot).head); });
      }
      return ids;
    };
    WindowSearch listing(index_view, window, Goal::list);
    WindowSearch counting(index_view, window, Goal::count);
    Ids ids = drain(listing);
    const std::size_t uncertain = drain(counting).size();
    EXPECT_EQ(uncertain + counting.counted(), ids.size());
    return ids;
  }

 private:
  std::uint32_t format_version() const override { return core::newest_format_version; }
  core::ByteSink& start() override { return sink_ = {}; }
  std::shared_ptr<const core::Component> seal(core::ByteSink& /*bytes*/,
                                              const core::Contents& contents) override {
    return kind_->open({.file = ++files_, .contents = contents},
                       std::make_shared<core::CheckedFile>(sink_.take(), format_version()));
  }

  void add(std::shared_ptr<const core::Component> component) override {
    output_.push_back(component);
  }

  std::shared_ptr<const core::TreeKind> kind_ = rtree_kind(Comparator({0, 0, 100, 100}));
  std::unique_ptr<core::MemoryComponent> memory_ = kind_->new_memory_component();
  core::Tree tree_;
  core::StringSink sink_;
  std::uint64_t files_ = 0;
  core::Components output_;
};

TEST(WindowSearch, EqualsBruteForceOnDeepTreesAfterMoves) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> position(-10, 110);
  const auto box = [&](double size) {
    const double x = position(random);
    const double y = position(random);
    return Box{x, y, x + size, y + size / 2};
  };
  Index index;
  std::map<std::uint64_t, Box> live;
  for (int step = 1; step <= 60000; ++step) {
    const std::uint64_t id = random() % 40000;
    if (live.contains(id)) index.add({live[id], {id}, true});
    index.add({live[id] = box(id % 3 == 0 ? 2 : 0), {id}});
    if (step % 25000 == 0) index.flush();
  }
  for (const bool merged : {false, true}) {
    for (int i = 0; i < 60; ++i) {
      const Box window = box(i % 3 == 0 ? 90 : 3);
      Ids expected;
      for (const auto& [id, bounds] : live) {
        if (meet(bounds, window)) expected.insert(id);
      }
      ASSERT_EQ(index.search(window), expected) << merged;
    }
    index.flush();
    const core::Merge all = core::Merge::of_runs(index.shape().runs);
    index.shape().apply(all, index.merged(all.inputs));
  }
  EXPECT_EQ(index.shape().runs.at(0).components.at(0)->record().contents.entries, live.size());
}

/// Leaves of every width of steps and of heads, with windows whose edges lie on, just before and
/// just after the entries' edges.
Ids ids_meeting(const std::map<std::uint64_t, Box>& boxes, const Box& window) {
  Ids ids;
  for (const auto& [id, box] : boxes) {
    if (meet(box, window)) ids.insert(id);
  }
  return ids;
}

TEST(WindowSearch, EqualsBruteForceOnScaledLeaves) {
  std::mt19937_64 random(2);
  for (const std::uint64_t span : {40ULL, 60'000ULL, 16'000'000ULL, 2'000'000'000ULL, 1ULL << 40}) {
    const auto coordinate = [&] {
      return (static_cast<double>(random() % span) - 1'234'567) / 1e7;
    };
    const auto nudged = [&](double edge) {
      return std::nextafter(edge, edge + static_cast<double>(random() % 3) - 1);
    };
    Index index;
    std::map<std::uint64_t, Box> live;
    while (live.size() < 300) {
      const auto [west, east] = std::minmax({coordinate(), coordinate()});
      const auto [south, north] = std::minmax({coordinate(), coordinate()});
      const Box box{west, south, live.size() % 2 == 0 ? west : east,
                    live.size() % 2 == 0 ? south : north};
      const std::uint64_t id = random() % (span * span + 300);
      if (live.emplace(id, box).second) index.add({box, {id}});
    }
    index.flush();
    for (const auto& [id, box] : live) {
      const Box window{nudged(box.east), nudged(box.north), box.east + 1e-6, 1e300};
      const Box opposite{-1e300, box.south - 1e-6, nudged(box.west), nudged(box.south)};
      for (const Box& each : {window, opposite})
        ASSERT_EQ(index.search(each), ids_meeting(live, each)) << span;
    }
  }
}

TEST(WindowSearch, WeightsAddUpInAnyOrderOfMerging) {
  Index index;
  for (const bool negative : {false, true, false, true}) {
    index.add({{1, 1, 1, 1}, {7}, negative});
    index.flush();
  }
  const std::vector<core::Run> runs = std::exchange(index.shape().runs, {});
  const core::Components twice_there = index.merged({runs[1].components, runs[3].components});
  index.shape().add_flush(twice_there);
  index.shape().add_flush(runs[2].components);
  EXPECT_EQ(index.search(everywhere), Ids{7});
  index.shape().add_flush(runs[0].components);
  EXPECT_EQ(index.search(everywhere), Ids{});
  EXPECT_TRUE(index.merged({twice_there, runs[0].components, runs[2].components}).empty());
}

TEST(RTreeMemory, KeepsFewSegmentsWhenReadBetweenWrites) {
  Index index;
  for (std::uint64_t id = 0; id < 5000; ++id) {
    const double x = static_cast<double>(id) / 50;
    index.add({{x, x, x, x}, {id}});
    ASSERT_EQ(index.search({x, x, x, x}), Ids{id});
    ASSERT_LE(index.memory().packed(id + 1).size(), 7);
  }
  for (const std::size_t visible : {0U, 1U, 777U, 4999U})
    EXPECT_EQ(index.search(everywhere, visible).size(), visible);
}

TEST(RTreeMemory, HasFixedSegmentsOnceSettled) {
  Index index;
  for (std::uint64_t id = 0; id < 12 * SegmentList::chunk_entries; ++id) {
    const double x = static_cast<double>(id) / 500;
    index.add({{x, x, x, x}, {id}});
    if (id % 1024 == 1023) index.settle();
  }
  // The eleventh chunk is one too many, and makes all of them merge.
  std::vector<std::uint64_t> chunks;
  for (const auto& segment : index.memory().packed(index.memory().entries()))
    chunks.push_back(segment->record().contents.entries / SegmentList::chunk_entries);
  EXPECT_EQ(chunks, (std::vector<std::uint64_t>{11, 1}));
}

}  // namespace
}  // namespace varve::rtree
