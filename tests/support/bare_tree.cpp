#include "tests/support/bare_tree.h"

#include "core/btree/btree.h"
#include "core/policies/registry.h"

namespace varve::test {
namespace {

using core::Merge;
using core::TreeShape;

constexpr std::uint64_t memory = 64 << 20;

class Watched final : public core::MergePolicy {
 public:
  Watched(std::shared_ptr<const MergePolicy> policy, BareTree::Watch watch)
      : policy_(std::move(policy)), watch_(std::move(watch)) {}

  std::string spec() const override { return policy_->spec(); }
  bool is_crowded(const TreeShape& tree) const override { return policy_->is_crowded(tree); }

  std::optional<Merge> next_merge(const TreeShape& tree,
                                  const core::MergingComponents& merging) const override {
    std::optional<Merge> merge = policy_->next_merge(tree, merging);
    if (merge && watch_) watch_(tree, *merge);
    return merge;
  }

 private:
  std::shared_ptr<const MergePolicy> policy_;
  BareTree::Watch watch_;
};

}  // namespace

BareTree::BareTree(const std::string& policy, core::BTreeTraits traits, Watch watch)
    : kind_(core::btree_kind(std::move(traits))),
      engine_(core::Engine::create(
          {files_, MemoryFileSystem::folder},
          {.memory = memory,
           .trees = {{core::TreeRole::primary,
                      "tree",
                      {},
                      kind_,
                      std::make_shared<Watched>(core::make_policy(policy, memory),
                                                std::move(watch))}}},
          [this](const core::Tree&) { return kind_; })) {}

void BareTree::put(const core::Key& key, std::optional<std::size_t> value_size) {
  const std::pair name(key.head, std::string(key.tail));
  if (!value_size) {
    core::put_entry(section_, {key, std::nullopt});
    rows_.erase(name);
    return;
  }
  std::string& value = rows_[name] = std::to_string(++writes_);
  value.resize(*value_size, '.');
  core::put_entry(section_, {key, value});
}

void BareTree::flush() {
  engine_->write([this](const core::Version&,
                        core::Batch& batch) { batch.sections[0] = std::exchange(section_, {}); },
                 false);
  engine_->flush();
  engine_->wait_for_merges();
}

void BareTree::reopen() {
  engine_->close();
  engine_ = core::Engine::open({files_, MemoryFileSystem::folder},
                               [this](const core::Tree&) { return kind_; });
}

const TreeShape& BareTree::shape() {
  seen_ = engine_->version();
  return seen_->layout().trees[0].shape;
}

testing::AssertionResult BareTree::is_right() const {
  const std::shared_ptr<const core::Version> version = engine_->version();
  core::BTreeCursor cursor = core::scan(version->tree(0));
  std::vector<core::Lookup> lookups;
  auto row = rows_.begin();
  while (const std::optional<core::Entry> entry = cursor.next()) {
    if (!entry->value) continue;
    if (row == rows_.end() || entry->key != core::Key{row->first.first, row->first.second} ||
        entry->value != row->second)
      return testing::AssertionFailure() << "the scan is wrong at " << entry->key.head;
    lookups.emplace_back(entry->key);
    ++row;
  }
  if (row != rows_.end()) return testing::AssertionFailure() << "the scan ends early";
  core::find(version->tree(0), lookups);
  row = rows_.begin();
  for (const core::Lookup& lookup : lookups) {
    if (lookup.value != (row++)->second) return testing::AssertionFailure() << "a lookup is wrong";
  }
  return testing::AssertionSuccess();
}

core::OwnedKey BareTree::key_near(std::uint64_t head) const {
  const auto next = rows_.lower_bound({head, ""});
  const auto& [found, tail] = (next == rows_.end() ? rows_.begin() : next)->first;
  return core::OwnedKey({found, tail});
}

}  // namespace varve::test
