#include "core/btree/btree_writer.h"

#include <cassert>
#include <utility>

#include "core/btree/btree_format.h"

namespace varve::core {

BTreeWriter::BTreeWriter(ByteSink& sink, std::uint64_t entries) : sink_(sink) {
  if (entries > 0) filter_.emplace(entries);
}

void BTreeWriter::add(const Entry& entry, std::uint64_t size) {
  make_room_for(entry);
  if (leaf_.empty()) {
    fence_heads_.push_back(entry.key.head);
    fence_tails_.append(entry.key.tail);
    fence_tail_offsets_.push_back(fence_tails_.size());
  }
  leaf_.add(entry);
  if (filter_) {
    filter_->add(entry.key.hash());
  } else {
    hashes_.push_back(entry.key.hash());
  }
  ++contents_.entries;
  contents_.size += size;
}

bool BTreeWriter::make_room_for(const Entry& entry) {
  if (leaf_.has_room_for(entry)) return false;
  write_leaf(0);
  return true;
}

void BTreeWriter::close_leaf() {
  if (!leaf_.empty()) write_leaf(leaf_.waste());
}

void BTreeWriter::write_leaf(std::uint64_t waste) {
  assert(!leaf_.empty() && fence_heads_.size() == leaf_offsets_.size() + 1);
  sums_.push_back({contents_.entries, contents_.size, sums_.back().waste + waste});
  leaf_offsets_.push_back(sink_.align(alignof(std::uint64_t)));
  leaf_.write_to(sink_);
  ++contents_.blocks.count;
}

std::uint64_t BTreeWriter::write_inner_levels() {
  std::vector<std::uint64_t> level = std::move(fence_heads_);
  const std::uint64_t offset = sink_.append_array(level);
  while (level.size() > btree_fanout) {
    std::vector<std::uint64_t> above;
    for (std::size_t i = 0; i < level.size(); i += btree_fanout) above.push_back(level[i]);
    level = std::move(above);
    sink_.append_array(level);
  }
  return offset;
}

Contents BTreeWriter::finish() {
  assert(contents_.entries > 0);
  close_leaf();
  leaf_offsets_.push_back(sink_.size());

  BTreeFooter footer;
  footer.leaves = contents_.blocks.count;
  footer.leaf_offsets = sink_.append_array(leaf_offsets_);
  footer.leaf_sums = sink_.append_array(sums_);
  footer.inner_levels = write_inner_levels();
  if (!fence_tails_.empty()) {
    footer.fence_tail_offsets = sink_.append_array(fence_tail_offsets_);
    footer.fence_tails = sink_.size();
    sink_.append(fence_tails_);
  }
  BloomFilterBuilder& builder = filter_ ? *filter_ : filter_.emplace(hashes_.size());
  for (const std::uint64_t hash : hashes_) builder.add(hash);
  const std::span<const BloomBlock> filter = builder.finish();
  footer.filter = sink_.align(sizeof(BloomBlock));
  footer.filter_blocks = filter.size();
  sink_.append(bytes_of(filter));
  sink_.append(bytes_of_value(footer));
  return contents_;
}

}  // namespace varve::core
