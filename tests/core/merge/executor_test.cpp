#include <gtest/gtest.h>

#include <atomic>
#include <future>

#include "core/btree/btree_kind.h"
#include "core/btree/entry.h"
#include "core/engine.h"
#include "core/policies/registry.h"
#include "core/simulator/simulator.h"
#include "tests/support/memory_file_system.h"

namespace varve::core {
namespace {

/// A B+-tree whose merges wait at their start until they are let go.
class HeldMerges final : public TreeKind {
 public:
  double dead_share(std::span<const core::Run> /*runs*/, const Layout& /*layout*/,
                    std::uint64_t /*samples*/) const override {
    return 0;
  }

  std::unique_ptr<MemoryComponent> new_memory_component() const override {
    return kind_->new_memory_component();
  }

  std::shared_ptr<const Component> open(const ComponentRecord& record,
                                        std::shared_ptr<const CheckedFile> file) const override {
    return kind_->open(record, file);
  }

  void flush(MemoryView memory, const std::vector<Components>& older,
             ComponentSink& sink) const override {
    kind_->flush(memory, older, sink);
  }

  void merge(const MergeInput& input, ComponentSink& sink) const override {
    ++started_;
    started_.notify_all();
    is_held_.wait(true);
    kind_->merge(input, sink);
  }

  void wait_until_started(int merges) const {
    for (int seen = started_; seen < merges; seen = started_) started_.wait(seen);
  }

  void let_go() {
    is_held_ = false;
    is_held_.notify_all();
  }

 private:
  std::shared_ptr<const TreeKind> kind_ = btree_kind();
  mutable std::atomic<int> started_ = 0;
  std::atomic<bool> is_held_ = true;
};

/// Never merges, and once there is a run waits to say so until it is let go, as for a slow disk.
class HeldPolicy final : public MergePolicy {
 public:
  std::string spec() const override { return "none"; }
  bool is_crowded(const TreeShape& /*tree*/) const override { return false; }

  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const MergingComponents& /*merging*/) const override {
    if (tree.runs.empty()) return std::nullopt;
    is_deciding = true;
    is_deciding.notify_all();
    is_held.wait(true);
    return std::nullopt;
  }

  mutable std::atomic<bool> is_deciding = false;
  std::atomic<bool> is_held = true;
};

class SlowMerges : public testing::Test {
 protected:
  ~SlowMerges() override { kind->let_go(); }

  void create(const std::string& policy) { create(make_policy(policy)); }

  void create(std::shared_ptr<const MergePolicy> policy) {
    const Folder folder(std::make_shared<test::MemoryFileSystem>(), test::MemoryFileSystem::folder);
    engine = Engine::create(folder,
                            {.memory = 1 << 20,
                             .pacing = {Pacing::Rule::fair},
                             .trees = {{TreeRole::primary, "tree", {}, kind, std::move(policy)}}},
                            [this](const Tree&) { return kind; });
  }

  void flush(int times) {
    for (; times > 0; --times) {
      engine->write([this](const Version&,
                           Batch& batch) { put_entry(batch.sections[0], {{++keys}, "value"}); },
                    false);
      engine->flush();
    }
  }

  std::vector<std::uint64_t> runs() const {
    const std::shared_ptr<const Version> version = engine->version();
    std::vector<std::uint64_t> entries;
    for (const core::Run& run : version->layout().trees[0].shape.runs)
      entries.push_back(run.size() / 13);
    return entries;
  }

  std::shared_ptr<HeldMerges> kind = std::make_shared<HeldMerges>();
  std::unique_ptr<Engine> engine;
  std::uint64_t keys = 0;
};

TEST_F(SlowMerges, ConcurrentMergesReallyRunAtOnce) {
  create("concurrent");
  flush(9);
  kind->wait_until_started(3);
  EXPECT_EQ(runs().size(), 9);
  kind->let_go();
  engine->wait_for_merges();
  EXPECT_EQ(runs(), (std::vector<std::uint64_t>{3, 3, 3}));
}

TEST_F(SlowMerges, DoNotChangeTheRunsThatAStackPolicyMakes) {
  for (const char* const policy :
       {"exploring:k=6", "bigtable:k=6", "constant:k=6", "tiered:b=3", "min-latency:k=6"}) {
    kind = std::make_shared<HeldMerges>();
    create(policy);
    flush(11);
    kind->let_go();
    engine->wait_for_merges();
    EXPECT_EQ(runs(), simulate(*make_policy(policy), 11).runs) << policy;
  }
}

TEST_F(SlowMerges, APolicyThatWaitsForTheDiskHoldsUpNoWriter) {
  const auto policy = std::make_shared<HeldPolicy>();
  create(policy);
  const auto write = [this](std::size_t size) {
    engine->write(
        [&](const Version&, Batch& batch) {
          put_entry(batch.sections[0], {{++keys}, std::string(size, 'x')});
        },
        false);
  };
  write(600'000);
  write(1);  // It finds the buffer full, and starts a flush.
  policy->is_deciding.wait(false);
  std::future<void> writer = std::async(std::launch::async, write, 1);
  EXPECT_EQ(writer.wait_for(std::chrono::seconds(20)), std::future_status::ready);
  policy->is_held = false;
  policy->is_held.notify_all();
}

TEST_F(SlowMerges, MakeWritersWaitAtTheLimitOfRuns) {
  create("constant:k=2");
  flush(4);
  std::future<void> fifth = std::async(std::launch::async, [this] { flush(1); });
  EXPECT_EQ(fifth.wait_for(std::chrono::milliseconds(100)), std::future_status::timeout);
  EXPECT_EQ(runs().size(), 4);
  kind->let_go();
  fifth.get();
  engine->wait_for_merges();
  EXPECT_EQ(runs(), std::vector<std::uint64_t>{5});
}

}  // namespace
}  // namespace varve::core
