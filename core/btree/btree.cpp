#include "core/btree/btree.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <utility>

#include "core/btree/btree_writer.h"

namespace varve::core {
namespace {

const BTreeComponent& as_btree(const std::shared_ptr<const Component>& component) {
  return static_cast<const BTreeComponent&>(*component);
}

void write(std::vector<RunCursor> runs, std::uint64_t max_entries, bool drop_tombstones,
           ComponentSink& sink) {
  BTreeCursor cursor(std::move(runs));
  std::optional<BTreeWriter> writer;
  while (const std::optional<Entry> entry = cursor.next()) {
    if (drop_tombstones && !entry->value) continue;
    if (!writer) writer.emplace(sink.start(), max_entries);
    writer->add(*entry);
  }
  if (writer) sink.finish(writer->finish());
}

class BTreeKind final : public TreeKind {
 public:
  std::unique_ptr<MemoryComponent> new_memory_component() const override {
    return std::make_unique<BTreeMemory>();
  }

  std::shared_ptr<const Component> open(const ComponentRecord& record,
                                        std::shared_ptr<const CheckedFile> file) const override {
    return std::make_shared<BTreeComponent>(record, std::move(file));
  }

  void flush(MemoryView memory, ComponentSink& sink) const override {
    std::vector<RunCursor> runs;
    runs.emplace_back(memory);
    write(std::move(runs), memory.entries, false, sink);
  }

  void merge(const MergeInput& input, ComponentSink& sink) const override {
    std::vector<RunCursor> runs;
    std::uint64_t entries = 0;
    for (const Components& run : input.runs) {
      runs.emplace_back(run);
      for (const auto& component : run) entries += component->record().contents.entries;
    }
    write(std::move(runs), entries, input.is_bottom, sink);
  }
};

/// Hands each component of a run the lookups within its bounds.
void find_in_run(const Components& run, std::span<Lookup> lookups) {
  while (!lookups.empty()) {
    const auto next = std::ranges::partition_point(run, [&](const auto& component) {
      return as_btree(component).bounds().last() < lookups.front().key;
    });
    if (next == run.end()) return;
    const KeyRange& bounds = as_btree(*next).bounds();
    const auto begin = std::ranges::lower_bound(lookups, bounds.first(), {}, &Lookup::key);
    const auto end = std::ranges::upper_bound(lookups, bounds.last(), {}, &Lookup::key);
    if (begin < end) as_btree(*next).find({begin, end});
    lookups = {end, lookups.end()};
  }
}

}  // namespace

std::shared_ptr<const TreeKind> btree_kind() { return std::make_shared<BTreeKind>(); }

void find(const TreeView& tree, std::span<Lookup> lookups) {
  assert(std::ranges::is_sorted(lookups, {}, &Lookup::key));
  for (const auto& [memory, entries] : tree.memory) {
    if (entries > 0) static_cast<const BTreeMemory*>(memory)->find(lookups, entries);
  }
  for (const Run& run : tree.tree.shape.runs) find_in_run(run.components, lookups);
}

BTreeCursor scan(const TreeView& tree) {
  std::vector<RunCursor> runs;
  runs.reserve(tree.memory.size() + tree.tree.shape.runs.size());
  for (const MemoryView& memory : tree.memory) runs.emplace_back(memory);
  for (const Run& run : tree.tree.shape.runs) runs.emplace_back(run.components);
  return BTreeCursor(std::move(runs));
}

}  // namespace varve::core
