#include "core/btree/btree_component.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "core/btree/bloom_filter.h"

namespace varve::core {
namespace {

/// Lookups go through each step together, this many at a time, so that their cache misses overlap.
constexpr std::size_t batch_size = 32;

/// Bytes to prefetch: the part of a typical leaf before its cells, and the start of a cell.
constexpr std::size_t leaf_prefetch = 192;
constexpr std::size_t cell_prefetch = 256;

BTreeFooterExtension extension_of(const CheckedFile& file) {
  if (file.format().version == 1) return {};
  return file.value<BTreeFooterExtension>(file.size() - sizeof(BTreeFooter) -
                                          sizeof(BTreeFooterExtension));
}

}  // namespace

BTreeComponent::BTreeComponent(const ComponentRecord& record,
                               std::shared_ptr<const CheckedFile> file)
    : Component(record),
      file_(std::move(file)),
      footer_(file_->footer<BTreeFooter>()),
      extension_(extension_of(*file_)),
      groups_(read_groups()),
      decompressor_(extension_.is_compressed != 0 ? std::make_unique<LeafDecompressor>() : nullptr),
      levels_(levels_of(footer_)),
      bounds_(read_bounds()) {}

BTreeComponent::BTreeComponent(const ComponentRecord& record, const BTreeComponent& whole)
    : Component(record),
      file_(whole.file_),
      footer_(whole.footer_),
      extension_(whole.extension_),
      groups_(whole.groups_),
      decompressor_(whole.decompressor_ ? std::make_unique<LeafDecompressor>() : nullptr),
      levels_(whole.levels_),
      bounds_(read_bounds()) {}

std::shared_ptr<const std::vector<LeafGroup>> BTreeComponent::read_groups() const {
  auto groups = std::make_shared<std::vector<LeafGroup>>();
  std::uint64_t leaves = 0;
  for (const GroupRecord& group :
       file_->array<GroupRecord>(extension_.group_records, extension_.groups)) {
    if (group.leaves == 0 || group.leaves > group.entries || group.entries > max_group_entries)
      throw_damaged(file_->path(), "a group of leaves has an impossible size");
    const std::uint64_t dictionary = group.tables + sizeof(GroupTablesHeader);
    groups->push_back(
        {{leaves, group.leaves},
         group.tables,
         static_cast<std::uint32_t>(group.entries),
         {*file_, dictionary, group.dictionary_bytes},
         {*file_, dictionary + padded_to_words(group.dictionary_bytes), group.summary_bytes}});
    leaves += group.leaves;
  }
  if (!groups->empty() && leaves != footer_.leaves)
    throw_damaged(file_->path(), "its groups do not hold all its leaves");
  return groups;
}

std::vector<BTreeComponent::Level> BTreeComponent::levels_of(const BTreeFooter& footer) {
  std::vector<Level> levels = {{footer.inner_levels, footer.leaves}};
  while (levels.back().size > btree_fanout) {
    const auto [offset, size] = levels.back();
    levels.push_back({offset + size * sizeof(std::uint64_t), (size - 1) / btree_fanout + 1});
  }
  std::ranges::reverse(levels);
  return levels;
}

KeyRange BTreeComponent::read_bounds() const {
  const auto [first, count] = record().contents.blocks;
  if (count == 0 || first > footer_.leaves || count > footer_.leaves - first) {
    throw_damaged(file_->path(), "it lacks leaves that the manifest names");
  }
  const Leaf last = leaf(count - 1);
  return {leaf(0)[0].key, last[last.size() - 1].key};
}

const LeafGroup* BTreeComponent::group_of(std::uint64_t leaf) const {
  const std::vector<LeafGroup>& all = *groups_;
  if (all.empty()) return nullptr;
  return &all[count_through(
                  all.size(), [&](std::size_t i) { return all[i].leaves.first; }, leaf) -
              1];
}

std::span<const LeafGroup> BTreeComponent::groups() const {
  if (groups_->empty() || leaves() == footer_.leaves) return *groups_;
  return {group_of(blocks().first), group_of(blocks().first + leaves() - 1) + 1};
}

BTreeComponent::Extent BTreeComponent::leaf_extent(std::uint64_t leaf,
                                                   const LeafGroup* group) const {
  const auto offsets = file_->array<std::uint64_t>(footer_.leaf_offsets + leaf * sizeof leaf, 2);
  if (group == nullptr) return {offsets[0], offsets[1] - offsets[0], nullptr};
  return {offsets[0], std::min(offsets[1], group->leaves_end) - offsets[0], &group->dictionary};
}

Leaf BTreeComponent::read_leaf(const Extent& extent) const {
  if (decompressor_) return decompressor_->read(*file_, extent.offset, extent.size);
  return {*file_, extent.offset, extent.size, extent.dictionary};
}

Leaf BTreeComponent::leaf(std::uint64_t position) const {
  return read_leaf(leaf_extent(blocks().first + position));
}

std::span<const LeafSums> BTreeComponent::sums_before_leaves(const LeafGroup& group) const {
  return file_->array<LeafSums>(footer_.leaf_sums + group.leaves.first * sizeof(LeafSums),
                                group.leaves.count + 1);
}

Key BTreeComponent::fence(std::uint64_t position) const {
  const std::uint64_t leaf = blocks().first + position;
  return {file_->value<std::uint64_t>(footer_.inner_levels + leaf * sizeof leaf),
          footer_.fence_tail_offsets != 0 ? fence_tail(leaf) : std::string_view()};
}

std::uint64_t BTreeComponent::leaf_bytes(std::uint64_t position) const {
  return leaf_extent(blocks().first + position).size;
}

LeafSums BTreeComponent::sums(BlockRange range) const {
  const auto before = [this](std::uint64_t position) {
    return file_->value<LeafSums>(footer_.leaf_sums +
                                  (blocks().first + position) * sizeof(LeafSums));
  };
  const LeafSums start = before(range.first);
  const LeafSums end = before(range.first + range.count);
  return {end.entries - start.entries, end.size - start.size, end.waste - start.waste};
}

std::uint64_t BTreeComponent::bytes() const {
  return record().file_size / footer_.leaves * leaves() +
         record().file_size % footer_.leaves * leaves() / footer_.leaves;
}

std::shared_ptr<const Component> BTreeComponent::slice(BlockRange range) const {
  assert(range.count > 0 && range.first + range.count <= leaves());
  const LeafSums held = sums(range);
  ComponentRecord part = record();
  part.contents = {{blocks().first + range.first, range.count}, held.entries, held.size};
  return std::make_shared<BTreeComponent>(part, *this);
}

void BTreeComponent::pass(std::uint64_t position) const {
  // Up to the next leaf, so that the tables between two groups are passed too.
  const Extent extent = leaf_extent(blocks().first + position, nullptr);
  file_->pass(extent.offset, extent.size);
}

void BTreeComponent::pass(const LeafGroup& group) const {
  const std::uint64_t start = leaf_extent(group.leaves.first, &group).offset;
  file_->pass(start, group.leaves_end - start + group.dictionary.size() + group.summary.size());
}

std::uint64_t BTreeComponent::fences_through(std::uint64_t head) const {
  std::uint64_t count = 1;
  for (const auto& [offset, size] : levels_) {
    const std::uint64_t first = (count - 1) * btree_fanout;
    const auto node = file_->array<std::uint64_t>(offset + first * sizeof head,
                                                  std::min(btree_fanout, size - first));
    count = first + count_through(node.size(), [&](std::size_t i) { return node[i]; }, head);
    if (count == 0) break;
  }
  return count;
}

std::string_view BTreeComponent::fence_tail(std::uint64_t leaf) const {
  const auto extent =
      file_->array<std::uint64_t>(footer_.fence_tail_offsets + leaf * sizeof leaf, 2);
  return file_->read(footer_.fence_tails + extent[0], extent[1] - extent[0]);
}

std::uint64_t BTreeComponent::leaf_of(const Key& key) const {
  std::uint64_t count = fences_through(key.head);
  if (footer_.fence_tail_offsets != 0) {
    const std::uint64_t first = key.head == 0 ? 0 : std::min(count, fences_through(key.head - 1));
    count = partition_point(first, count,
                            [&](std::uint64_t leaf) { return fence_tail(leaf) <= key.tail; });
  }
  return std::max<std::uint64_t>(count, 1) - 1;
}

std::uint64_t BTreeComponent::filter_block(const Lookup& lookup) const {
  return footer_.filter + BloomBlock::of(lookup.hash, footer_.filter_blocks) * sizeof(BloomBlock);
}

void BTreeComponent::find(std::span<Lookup> lookups) const {
  if (decompressor_) {
    for (Lookup& lookup : lookups) find_compressed(lookup);
    return;
  }
  for (std::size_t at = 0; at < lookups.size(); at += batch_size) {
    find_batch(lookups.subspan(at, std::min(batch_size, lookups.size() - at)));
  }
}

void BTreeComponent::find_compressed(Lookup& lookup) const {
  if (lookup.settled) return;
  ++lookup.probes;
  if (!file_->value<BloomBlock>(filter_block(lookup)).may_contain(lookup.hash)) return;
  const Leaf leaf = read_leaf(leaf_extent(leaf_of(lookup.key)));
  const Entry entry = leaf[std::min(leaf.lower_bound(lookup.key), leaf.size() - 1)];
  if (entry.key != lookup.key) return;
  lookup.settle(entry);
  lookup.owner = leaf.owner();
}

void BTreeComponent::find_batch(std::span<Lookup> lookups) const {
  assert(lookups.size() <= batch_size);
  struct Probe {
    Lookup* lookup;
    std::uint64_t leaf;
    Extent extent;
    std::uint64_t head;
    std::string_view cell;
  };
  std::array<Probe, batch_size> slots;
  std::size_t passed = 0;

  for (const Lookup& lookup : lookups) {
    if (!lookup.settled) file_->prefetch(filter_block(lookup));
  }
  for (Lookup& lookup : lookups) {
    slots[passed].lookup = &lookup;
    lookup.probes += lookup.settled ? 0 : 1;
    if (!lookup.settled && file_->value<BloomBlock>(filter_block(lookup)).may_contain(lookup.hash))
      ++passed;
  }
  const std::span probes(slots.data(), passed);
  for (Probe& probe : probes) {
    probe.leaf = leaf_of(probe.lookup->key);
    file_->prefetch(footer_.leaf_offsets + probe.leaf * sizeof probe.leaf);
  }
  for (Probe& probe : probes) {
    probe.extent = leaf_extent(probe.leaf);
    file_->request(probe.extent.offset, probe.extent.size);
    file_->prefetch(probe.extent.offset, leaf_prefetch);
  }
  for (Probe& probe : probes) {
    const Leaf leaf(*file_, probe.extent.offset, probe.extent.size);
    const std::size_t position = std::min(leaf.lower_bound(probe.lookup->key), leaf.size() - 1);
    probe.head = leaf.head(position);
    probe.cell = leaf.cell(position);
    prefetch(probe.cell.substr(0, cell_prefetch));
  }
  for (const Probe& probe : probes) {
    Entry entry = read_cell(probe.head, probe.cell, file_->path());
    entry.dictionary = probe.extent.dictionary;
    if (entry.key == probe.lookup->key) probe.lookup->settle(entry);
  }
}

}  // namespace varve::core
