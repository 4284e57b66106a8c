#include "core/btree/btree_component.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "core/btree/bloom_filter.h"

namespace varve::core {
namespace {

/// Lookups go through each step together, this many at a time, so that their cache misses overlap.
constexpr std::size_t group_size = 32;

/// Bytes to prefetch: the part of a typical leaf before its cells, and the start of a cell.
constexpr std::size_t leaf_prefetch = 192;
constexpr std::size_t cell_prefetch = 256;

}  // namespace

BTreeComponent::BTreeComponent(const ComponentRecord& record,
                               std::shared_ptr<const CheckedFile> file)
    : Component(record),
      file_(std::move(file)),
      footer_(file_->footer<BTreeFooter>()),
      levels_(levels_of(footer_)),
      bounds_(read_bounds()) {}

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

std::span<const std::uint64_t> BTreeComponent::leaf_extent(std::uint64_t leaf) const {
  return file_->array<std::uint64_t>(footer_.leaf_offsets + leaf * sizeof(std::uint64_t), 2);
}

Leaf BTreeComponent::leaf(std::uint64_t position) const {
  const auto extent = leaf_extent(record().contents.blocks.first + position);
  return {*file_, extent[0], extent[1] - extent[0]};
}

Key BTreeComponent::fence(std::uint64_t position) const {
  const std::uint64_t leaf = blocks().first + position;
  return {file_->value<std::uint64_t>(footer_.inner_levels + leaf * sizeof leaf),
          footer_.fence_tail_offsets != 0 ? fence_tail(leaf) : std::string_view()};
}

std::uint64_t BTreeComponent::leaf_bytes(std::uint64_t position) const {
  const auto extent = leaf_extent(blocks().first + position);
  return extent[1] - extent[0];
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
  return std::make_shared<BTreeComponent>(part, file_);
}

void BTreeComponent::pass(std::uint64_t position) const {
  const auto extent = leaf_extent(record().contents.blocks.first + position);
  file_->pass(extent[0], extent[1] - extent[0]);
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
  for (std::size_t at = 0; at < lookups.size(); at += group_size) {
    find_group(lookups.subspan(at, std::min(group_size, lookups.size() - at)));
  }
}

void BTreeComponent::find_group(std::span<Lookup> lookups) const {
  assert(lookups.size() <= group_size);
  struct Probe {
    Lookup* lookup;
    std::uint64_t leaf;
    std::uint64_t offset;
    std::uint64_t size;
    std::uint64_t head;
    std::string_view cell;
  };
  std::array<Probe, group_size> slots;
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
    const auto extent = leaf_extent(probe.leaf);
    probe.offset = extent[0];
    probe.size = extent[1] - extent[0];
    file_->request(probe.offset, probe.size);
    file_->prefetch(probe.offset, leaf_prefetch);
  }
  for (Probe& probe : probes) {
    const Leaf leaf(*file_, probe.offset, probe.size);
    const std::size_t position = std::min(leaf.lower_bound(probe.lookup->key), leaf.size() - 1);
    probe.head = leaf.head(position);
    probe.cell = leaf.cell(position);
    prefetch(probe.cell.substr(0, cell_prefetch));
  }
  for (const Probe& probe : probes) {
    const Entry entry = read_cell(probe.head, probe.cell, file_->path());
    if (entry.key == probe.lookup->key) probe.lookup->settle(entry);
  }
}

}  // namespace varve::core
