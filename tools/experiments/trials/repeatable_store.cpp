#include "tools/experiments/trials/repeatable_store.h"

#include <atomic>
#include <utility>

#include "core/tree/sampling.h"
#include "rtree/component/rtree_memory.h"
#include "spatial/schema/schema.h"
#include "spatial/write/engine_access.h"
#include "tools/experiments/trials/latencies.h"
#include "tools/experiments/trials/small_files.h"

namespace varve::experiments {

/// Counts the entries that the merges of one tree read. There must be one merge at a time.
struct MergeCounts {
  /// A merge of a lazy index looks its entries up only if that will drop a good share of them, or
  /// if they are few. So one that has dropped this share has looked them up.
  static constexpr std::uint64_t thinning_share = 16;

  void before(const core::Merge& merge, const core::TreeShape& tree) {
    if (merge.form == core::MergeForm::move) return;
    last_input = core::MergeInput{merge.inputs}.total().entries;
    last_tree = entries_in(tree);
    entries += last_input;
  }

  /// For whenever no merge is running.
  void after(const core::TreeShape& tree) {
    const std::uint64_t input = last_input.exchange(0);
    if (input > 0 && thinning_share * (last_tree - entries_in(tree)) >= input) thinned += input;
  }

  static std::uint64_t entries_in(const core::TreeShape& tree) {
    return core::MergeInput{core::Merge::of_runs(tree.runs).inputs}.total().entries;
  }

  std::atomic<std::uint64_t> entries = 0;
  std::atomic<std::uint64_t> thinned = 0;
  std::atomic<std::uint64_t> last_input = 0;
  std::atomic<std::uint64_t> last_tree = 0;
};

namespace {

/// Enough for the index of a few hundred thousand records under a leveled policy.
constexpr std::size_t small_files_budget = std::size_t{8} << 20;

/// Asks another policy only while no merge of the tree is running. The engine starts every merge
/// that a policy returns, so this is also where their input is counted.
class OneMergeAtATime final : public core::MergePolicy {
 public:
  /// `counts` may be null.
  OneMergeAtATime(std::shared_ptr<const core::MergePolicy> policy,
                  std::shared_ptr<MergeCounts> counts)
      : policy_(std::move(policy)), counts_(std::move(counts)) {}

  std::optional<core::Merge> next_merge(const core::TreeShape& tree,
                                        const core::MergingComponents& merging) const override {
    if (!merging.empty()) return std::nullopt;
    if (counts_) counts_->after(tree);
    std::optional<core::Merge> merge = policy_->next_merge(tree, merging);
    if (counts_ && merge) counts_->before(*merge, tree);
    return merge;
  }

  core::Merge merge_all(const core::TreeShape& tree) const override {
    core::Merge merge = policy_->merge_all(tree);
    if (counts_) counts_->before(merge, tree);
    return merge;
  }

  std::string spec() const override { return policy_->spec(); }
  bool has_levels() const override { return policy_->has_levels(); }
  bool needs_keys() const override { return policy_->needs_keys(); }
  std::string choices(const core::TreeShape& tree) const override { return policy_->choices(tree); }

  /// Merges cannot fall behind, since each flush waits for them.
  bool is_crowded(const core::TreeShape& /*tree*/) const override { return false; }

 private:
  std::shared_ptr<const core::MergePolicy> policy_;
  std::shared_ptr<MergeCounts> counts_;
};

core::Layout repeatable_layout(const Options& options,
                               const std::shared_ptr<MergeCounts>& of_index) {
  core::Layout layout = spatial::Schema(options).new_layout();
  for (core::Tree& tree : layout.trees) {
    tree.policy = std::make_shared<OneMergeAtATime>(
        tree.policy, tree.role == core::TreeRole::spatial_index ? of_index : nullptr);
  }
  return layout;
}

std::shared_ptr<core::FileSystem> files_in(const std::filesystem::path& folder, Syncs syncs) {
  std::shared_ptr<core::FileSystem> disk = core::posix_file_system(folder);
  return syncs == Syncs::made ? disk : with_small_files_in_memory(disk, small_files_budget);
}

/// Whether the next write starts a flush, by the rule of `Engine::apply`.
bool has_full_buffer(const Database& database) {
  const auto version = spatial::engine_of(database).version();
  return 2 * version->active().bytes >= version->layout().memory;
}

}  // namespace

RepeatableStore::RepeatableStore(const Options& options, Syncs syncs, std::uint64_t disk)
    : folder_(disk),
      index_merges_(std::make_shared<MergeCounts>()),
      database_(spatial::database_of(core::Engine::create(
          {metered(files_in(folder_.path(), syncs), syncs, meter_), folder_.path()},
          repeatable_layout(options, index_merges_), spatial::kind_of))) {}

void RepeatableStore::write(const WriteBatch& batch) {
  if (has_full_buffer(database_)) {
    const Stopwatch stall;
    database_.wait_for_merges();
    stall_seconds_ += stall.seconds();
  }
  database_.write(batch, Durability::logged);
  const auto version = spatial::engine_of(database_).version();
  const core::MemoryView memory = version->active().of_tree(spatial::tree_of_index(0));
  if (const auto* const packed = dynamic_cast<const rtree::RTreeMemory*>(memory.component))
    packed->settle();
}

StoreTotals RepeatableStore::totals() const {
  const auto version = spatial::engine_of(database_).version();
  const core::TreeShape& index = version->layout().trees[spatial::tree_of_index(0)].shape;
  std::uint64_t written = 0;
  for (const core::Tree& tree : version->layout().trees)
    written += tree.shape.flushed_size + tree.shape.merged_size;
  const DiskUse disk = meter_->use();
  return {.written_bytes = written,
          .files = disk.files,
          .bytes = disk.bytes,
          .stall_seconds = stall_seconds_,
          .flushes = index.flushes,
          .merges = index.merges,
          .merged_entries = index_merges_->entries,
          .thinned_entries = index_merges_->thinned,
          .index_bytes = core::bytes_of(index.runs),
          .write_amplification = index.write_amplification()};
}

}  // namespace varve::experiments
