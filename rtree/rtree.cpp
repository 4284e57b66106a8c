#include "rtree/rtree.h"

#include <algorithm>
#include <utility>

#include "core/tree/sampling.h"
#include "core/version/layout.h"
#include "rtree/component/rtree_memory.h"
#include "rtree/merge/merge_output.h"

namespace varve::rtree {
namespace {

/// A partitioner's sample may take 1/`sample_share` of the memory budget, on top of the buffers.
constexpr std::uint64_t sample_share = 4;

/// The id of the entry at a place, from 0 to 1, among those of a component.
core::Key id_at(const RTreeComponent& component, double place) {
  auto left =
      static_cast<std::uint64_t>(place * static_cast<double>(component.record().contents.entries));
  auto tree = component.trees().begin();
  for (; tree + 1 < component.trees().end() && left >= tree->entries(); ++tree)
    left -= tree->entries();
  std::uint32_t address = tree->root();
  for (std::uint32_t height = tree->height(); height > 0; --height) {
    const InnerNode& node = tree->node(address);
    std::size_t slot = 0;
    for (; slot + 1 < fanout && node.count[slot + 1] > 0 && left >= node.count[slot]; ++slot)
      left -= node.count[slot];
    address = node.child[slot];
  }
  return tree->leaf(address).id(left % leaf_capacity);
}

/// Each negative entry is dead, and so is the positive one that it cancels.
double cancelled_share(std::span<const core::Run> runs) {
  double all = 1;
  double negative = 0;
  for (const auto& component : core::Merge::of_runs(runs).oldest_first()) {
    for (const PackedTree& tree : as_rtree(*component).trees()) {
      all += static_cast<double>(tree.entries());
      if (tree.negative()) negative += static_cast<double>(tree.entries());
    }
  }
  return std::min(2 * negative / all, 1.0);
}

class RTreeKind final : public core::TreeKind {
 public:
  RTreeKind(const Comparator& comparator, std::shared_ptr<const Partitioner> partitioner,
            core::MergeFilter merge_filter)
      : comparator_(comparator),
        partitioner_(std::move(partitioner)),
        merge_filter_(std::move(merge_filter)) {}

  std::unique_ptr<core::MemoryComponent> new_memory_component() const override {
    return std::make_unique<RTreeMemory>(comparator_);
  }

  std::shared_ptr<const core::Component> open(
      const core::ComponentRecord& record,
      std::shared_ptr<const core::CheckedFile> file) const override {
    auto component = std::make_shared<RTreeComponent>(record, std::move(file), comparator_);
    if (component->trees().empty())
      core::throw_damaged(component->file().path(), "all its trees are empty");
    return component;
  }

  bool has_merge_filter() const override { return merge_filter_ != nullptr; }

  void flush(core::MemoryView memory, const std::vector<core::Components>& /*older*/,
             core::ComponentSink& sink) const override {
    Part whole(sink);
    static_cast<const RTreeMemory*>(memory.component)
        ->emit_sorted(0, memory.entries, std::ref(whole));
    whole.finish();
  }

  void merge(const core::MergeInput& input, core::ComponentSink& sink) const override {
    const MergedEntries entries(input, comparator_, merge_filter_);
    if (partitioner_)
      return write_partitioned(entries, *partitioner_, input.flush_size,
                               input.memory / sample_share, sink);
    Part whole(sink);
    entries.for_each(std::ref(whole));
    whole.finish();
  }

  double dead_share(std::span<const core::Run> runs, const core::Layout& layout,
                    std::uint64_t samples) const override {
    if (!merge_filter_) return runs.size() < 2 ? 0 : cancelled_share(runs);
    std::vector<core::Key> ids;
    core::for_each_sample(runs, samples,
                          [&](std::size_t /*run*/, const auto& component, double place) {
                            ids.push_back(id_at(as_rtree(*component), place));
                          });
    return static_cast<double>(std::ranges::count(merge_filter_(layout, ids), false)) /
           static_cast<double>(samples);
  }

 private:
  Comparator comparator_;
  std::shared_ptr<const Partitioner> partitioner_;
  core::MergeFilter merge_filter_;
};

}  // namespace

std::shared_ptr<const core::TreeKind> rtree_kind(const Comparator& comparator,
                                                 std::shared_ptr<const Partitioner> partitioner,
                                                 core::MergeFilter merge_filter) {
  return std::make_shared<RTreeKind>(comparator, std::move(partitioner), std::move(merge_filter));
}

}  // namespace varve::rtree
