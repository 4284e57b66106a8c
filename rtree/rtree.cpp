#include "rtree/rtree.h"

#include <optional>
#include <utility>
#include <vector>

#include "core/merge/merge_heap.h"
#include "rtree/entry_cursor.h"
#include "rtree/rtree_memory.h"
#include "rtree/rtree_writer.h"

namespace varve::rtree {
namespace {

/// Starts a component at the first entry, if one comes.
class Output {
 public:
  explicit Output(core::ComponentSink& sink) : sink_(sink) {}

  void operator()(const Entry& entry) {
    if (!writer_) writer_.emplace(sink_.start());
    writer_->add(entry);
  }

  void finish() {
    if (writer_) sink_.finish(writer_->finish());
  }

 private:
  core::ComponentSink& sink_;
  std::optional<RTreeWriter> writer_;
};

class RTreeKind final : public core::TreeKind {
 public:
  explicit RTreeKind(const Comparator& comparator) : comparator_(comparator) {}

  std::unique_ptr<core::MemoryComponent> new_memory_component() const override {
    return std::make_unique<RTreeMemory>(comparator_);
  }

  std::shared_ptr<const core::Component> open(
      const core::ComponentRecord& record,
      std::shared_ptr<const core::CheckedFile> file) const override {
    return std::make_shared<RTreeComponent>(record, std::move(file));
  }

  void flush(core::MemoryView memory, core::ComponentSink& sink) const override {
    Output output(sink);
    static_cast<const RTreeMemory*>(memory.component)
        ->emit_sorted(0, memory.entries, std::ref(output));
    output.finish();
  }

  void merge(const core::MergeInput& input, core::ComponentSink& sink) const override {
    std::vector<TreeCursor> cursors;
    for (const core::Components& run : input.runs) {
      for (const auto& component : run) {
        for (const PackedTree& tree : as_rtree(*component).trees())
          cursors.emplace_back(tree, comparator_);
      }
    }
    Output output(sink);
    Canceller survivors(std::ref(output));
    for (core::MergeHeap heap(std::move(cursors)); !heap.empty(); heap.pop()) {
      survivors.add(heap.top().entry);
    }
    survivors.finish();
    output.finish();
  }

 private:
  Comparator comparator_;
};

}  // namespace

std::shared_ptr<const core::TreeKind> rtree_kind(const Comparator& comparator) {
  return std::make_shared<RTreeKind>(comparator);
}

}  // namespace varve::rtree
