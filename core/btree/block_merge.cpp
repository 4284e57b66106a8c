#include "core/btree/block_merge.h"

#include <algorithm>

#include "core/btree/btree_cursor.h"
#include "core/btree/cut_output.h"
#include "core/btree/tombstones.h"

namespace varve::core {
namespace {

/// The output of a block merge: newly written blocks, which share files, interleaved with reused
/// input blocks.
class BlockOutput {
 public:
  BlockOutput(ComponentSink& sink, const BTreeTraits& traits, std::uint64_t file_size)
      : sink_(sink), traits_(traits), file_size_(file_size) {}

  void add(const Entry& entry) {
    if (writer_ && writer_->contents().size >= file_size_ && writer_->make_room_for(entry)) {
      last_bytes_ = btree_leaf_size;  // The entry does not fit, so neither does its block.
      finish();
    }
    if (!writer_) {
      bytes_ = &sink_.start();
      writer_ = std::make_unique<BTreeWriter>(*bytes_, traits_, sink_.format_version());
    }
    const std::uint64_t blocks = writer_->contents().blocks.count;
    writer_->add(entry, traits_.size_of(entry));
    if (writer_->contents().blocks.count > blocks) last_bytes_ = btree_leaf_size;
  }

  /// Whether a block of this size could come next, with no two neighbours fitting in one.
  bool can_take(std::uint64_t block_bytes) const {
    if (!writer_ || writer_->open_leaf().empty())
      return last_bytes_ + block_bytes > btree_leaf_size;
    return writer_->open_leaf().bytes() + std::min(last_bytes_, block_bytes) > btree_leaf_size;
  }

  /// The waste so far, plus the waste that closing the open block now would add.
  std::uint64_t waste() const { return waste_ + (writer_ ? writer_->open_leaf().waste() : 0); }

  void reuse(std::shared_ptr<const Component> blocks) {
    cut();
    const BTreeComponent& tree = as_btree(blocks);
    waste_ += tree.sums({0, tree.leaves()}).waste;
    last_bytes_ = tree.leaf_bytes(tree.leaves() - 1);
    stretches_.push_back({{}, std::move(blocks)});
  }

  /// Ends the current component. The next entry starts a new component in the same file.
  void cut() {
    if (!writer_) return;
    waste_ = waste();
    writer_->close_leaf();
    const std::uint64_t end = writer_->contents().blocks.count;
    if (end > first_uncut_) stretches_.push_back({{first_uncut_, end - first_uncut_}, nullptr});
    first_uncut_ = end;
  }

  void finish() {
    cut();
    const auto file = writer_ ? sink_.seal(*bytes_, writer_->finish()) : nullptr;
    for (const auto& [written, reused] : stretches_)
      sink_.add(reused ? reused : file->slice(written));
    stretches_.clear();
    writer_.reset();
    first_uncut_ = 0;
  }

 private:
  /// A component of the output: either a range of newly written blocks, or reused input blocks.
  struct Stretch {
    BlockRange written;
    std::shared_ptr<const Component> reused;
  };

  ComponentSink& sink_;
  const BTreeTraits& traits_;
  std::uint64_t file_size_;
  ByteSink* bytes_ = nullptr;
  std::unique_ptr<BTreeWriter> writer_;
  std::uint64_t first_uncut_ = 0;
  std::vector<Stretch> stretches_;
  std::uint64_t last_bytes_ = btree_leaf_size;  // Of the block before the open one.
  std::uint64_t waste_ = 0;
};

/// A candidate for reuse: consecutive blocks of one input in whose range no other input has a key.
struct Reusable {
  Key first;
  const BTreeComponent* component;
  BlockRange blocks;
};

/// Returns the least key at or after `from` in any input run other than `own`.
std::optional<Key> next_in_others(const MergeInput& input, const Components& own, const Key& from) {
  std::optional<Key> least;
  for (const Components& run : input.runs) {
    if (&run == &own) continue;
    RunCursor cursor(run, from);
    if (cursor.advance()) least = std::min(least.value_or(cursor.entry().key), cursor.entry().key);
  }
  return least;
}

/// Whether a leaf ends before `other`, the next key of the other inputs, and has no obsolete
/// tombstone. Reusing a leaf with such a tombstone could keep the tombstone for ever.
bool is_reusable(const Leaf& leaf, const std::optional<Key>& other, const MergeInput& input) {
  if (other && *other <= leaf[leaf.size() - 1].key) return false;
  for (std::size_t i = 0; i < leaf.size(); ++i) {
    if (!must_keep(leaf[i], input.older)) return false;
  }
  return true;
}

/// Returns the candidates for reuse in descending key order, so that the next one is at the back.
std::vector<Reusable> reusables_of(const MergeInput& input) {
  std::vector<Reusable> reusables;
  for (const Components& run : input.runs) {
    for (const auto& component : run) {
      const BTreeComponent& tree = as_btree(component);
      for (std::uint64_t first = 0; first < tree.leaves();) {
        const std::optional<Key> other = next_in_others(input, run, tree.fence(first));
        std::uint64_t end = first;
        while (end < tree.leaves() && is_reusable(tree.leaf(end), other, input)) ++end;
        for (std::uint64_t leaf = first; leaf + input.reuses <= end; ++leaf)
          reusables.push_back({tree.fence(leaf), &tree, {leaf, end - leaf}});
        first = std::max(end, first + 1);
      }
    }
  }
  std::ranges::sort(reusables, std::greater(), &Reusable::first);
  return reusables;
}

BTreeCursor read_from(const MergeInput& input, const Key& from) {
  std::vector<RunCursor> runs;
  runs.reserve(input.runs.size());
  for (const Components& run : input.runs) runs.emplace_back(run, from);
  return BTreeCursor(std::move(runs));
}

}  // namespace

void merge_blocks(const MergeInput& input, const BTreeTraits& traits, ComponentSink& sink) {
  std::vector<Reusable> reusables =
      input.reuses > 0 ? reusables_of(input) : std::vector<Reusable>();
  const std::uint64_t max_waste = input.total().blocks.count * btree_leaf_size / max_waste_share;
  BlockOutput output(sink, traits, input.flush_size);
  const auto is_within_limits = [&](const Reusable& reusable) {
    return output.can_take(reusable.component->leaf_bytes(reusable.blocks.first)) &&
           output.waste() + reusable.component->sums(reusable.blocks).waste <= max_waste;
  };

  Cuts cuts(input.cuts);
  BTreeCursor cursor = read_from(input, {});
  while (const std::optional<Entry> entry = cursor.next()) {
    while (!reusables.empty() && reusables.back().first < entry->key) reusables.pop_back();
    if (!reusables.empty() && reusables.back().first == entry->key &&
        is_within_limits(reusables.back())) {
      const auto reused = reusables.back().component->slice(reusables.back().blocks);
      cursor = read_from(input, successor(last_key_of(reused)).view());
      output.reuse(reused);
      continue;
    }
    if (cuts.is_before(entry->key)) output.cut();
    if (must_keep(*entry, input.older)) output.add(*entry);
  }
  output.finish();
}

}  // namespace varve::core
