#include "rtree/rtree.h"

#include <utility>

#include "rtree/component/rtree_memory.h"
#include "rtree/merge/merge_output.h"

namespace varve::rtree {
namespace {

/// A partitioner's sample may take 1/`sample_share` of the memory budget, on top of the buffers.
constexpr std::uint64_t sample_share = 4;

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
    return std::make_shared<RTreeComponent>(record, std::move(file), comparator_);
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
