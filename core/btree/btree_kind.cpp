#include "core/btree/btree_kind.h"

#include <algorithm>

#include "core/btree/block_merge.h"
#include "core/btree/btree_cursor.h"
#include "core/btree/cut_output.h"
#include "core/btree/dead_entries.h"
#include "core/btree/tombstones.h"

namespace varve::core {
namespace {

/// Histogram bins for each output component, which sets how precisely a partitioner sees sizes.
constexpr std::uint64_t bins_per_part = 32;

BTreeCursor read(const MergeInput& input) {
  return BTreeCursor({input.runs.begin(), input.runs.end()});
}

class BTreeKind final : public TreeKind {
 public:
  explicit BTreeKind(BTreeTraits traits) : traits_(std::move(traits)) {}

  std::unique_ptr<MemoryComponent> new_memory_component() const override {
    return std::make_unique<BTreeMemory>();
  }

  std::shared_ptr<const Component> open(const ComponentRecord& record,
                                        std::shared_ptr<const CheckedFile> file) const override {
    auto component = std::make_shared<BTreeComponent>(record, std::move(file));
    const bool needs_groups =
        traits_.new_packer != nullptr && component->file().format().version > 1;
    if (needs_groups == component->groups().empty())
      throw_damaged(component->file().path(), "it is not a component of its tree");
    return component;
  }

  bool has_merge_filter() const override { return traits_.merge_filter != nullptr; }
  std::uint64_t part_size() const override { return traits_.part_size; }

  void flush(MemoryView view, const std::vector<Components>& older,
             ComponentSink& sink) const override {
    const auto& memory = static_cast<const BTreeMemory&>(*view.component);
    const BTreeMemory::Order order = memory.sorted(0, view.entries);
    const std::vector<OwnedKey> cuts = cuts_of(memory, order);
    CutOutput output = cuts.empty()
                           ? CutOutput(sink, traits_, {.blocks = {}, .entries = order.size()}, 1)
                           : CutOutput(sink, traits_, cuts);
    for (RunCursor cursor(memory, order); cursor.advance();) {
      // Drop obsolete tombstones now: merges may only ever move a component that overlaps no other,
      // and so never drop them.
      const Entry& entry = cursor.entry();
      if (must_keep(entry, older)) output.add(entry, traits_.size_of(entry));
    }
    output.finish();
  }

  void merge(const MergeInput& input, ComponentSink& sink) const override {
    if (input.form == MergeForm::blocks) return merge_blocks(input, traits_, sink);
    const Contents total = input.total();
    const std::vector<OwnedKey> cuts = cuts_of(input);
    const bool has_parts = input.form == MergeForm::level || traits_.is_partitioned;
    CutOutput output = cuts.empty()
                           ? CutOutput(sink, traits_, total,
                                       has_parts ? parts_of(total.size, input.flush_size) : 1)
                           : CutOutput(sink, traits_, cuts);
    const std::vector<bool> stays = input.layout ? apply_filter(input) : std::vector<bool>();
    BTreeCursor cursor = read(input);
    for (std::size_t i = 0; const std::optional<Entry> entry = cursor.next(); ++i) {
      if (must_keep(*entry, input.older) && (!input.layout || stays[i]))
        output.add(*entry, traits_.size_of(*entry));
    }
    output.finish();
  }

  double dead_share(std::span<const Run> runs, const Layout& layout,
                    std::uint64_t samples) const override {
    return dead_share_of_btree(runs, layout, samples, traits_.merge_filter);
  }

  std::shared_ptr<const Component> pack(const BTreeMemory& memory, std::size_t begin,
                                        std::size_t end) const {
    const BTreeMemory::Order order = memory.sorted(begin, end);
    StringSink bytes;
    BTreeWriter writer(bytes, traits_, newest_format_version, order.size());
    for (RunCursor cursor(memory, order); cursor.advance();) writer.add(cursor.entry(), 0);
    const ComponentRecord record{.contents = writer.finish()};
    return open(record, std::make_shared<CheckedFile>(bytes.take(), newest_format_version));
  }

 private:
  std::vector<OwnedKey> cuts_of(const BTreeMemory& memory, const BTreeMemory::Order& order) const {
    if (traits_.partitioner == nullptr || order.empty()) return {};
    Histogram bins;
    for (RunCursor cursor(memory, order); cursor.advance();) {
      if (bins.empty() || bins.back().size >= traits_.part_size / bins_per_part)
        bins.push_back({cursor.entry().key});
      bins.back().size += traits_.size_of(cursor.entry());
    }
    bins.push_back({memory[order.back().position].key});
    return traits_.partitioner(bins, traits_.part_size);
  }

  std::vector<OwnedKey> cuts_of(const MergeInput& input) const {
    if (traits_.partitioner == nullptr) return input.cuts;
    const std::uint64_t part_size = std::max(traits_.part_size, input.least_part_size);
    return traits_.partitioner(histogram_of(input.runs, part_size / bins_per_part), part_size);
  }

  std::vector<bool> apply_filter(const MergeInput& input) const {
    MergeFilterPass pass(traits_.merge_filter, *input.layout);
    BTreeCursor cursor = read(input);
    while (const std::optional<Entry> entry = cursor.next()) pass.add(entry->key);
    return pass.finish();
  }

  BTreeTraits traits_;
};

}  // namespace

std::shared_ptr<const TreeKind> btree_kind(BTreeTraits traits) {
  return std::make_shared<BTreeKind>(std::move(traits));
}

Components packed_memory(const TreeView& tree) {
  const auto& kind = static_cast<const BTreeKind&>(*tree.tree.kind);
  Components all;
  for (const auto& [component, entries] : tree.memory) {
    if (entries == 0) continue;
    const auto& memory = static_cast<const BTreeMemory&>(*component);
    const Components packed = memory.packed_segments().covering(
        entries, [&](std::size_t begin, std::size_t end) { return kind.pack(memory, begin, end); });
    all.insert(all.end(), packed.rbegin(), packed.rend());
  }
  return all;
}

}  // namespace varve::core
