#include "core/btree/btree_writer.h"

#include <cassert>
#include <utility>

#include "core/btree/btree_format.h"
#include "core/btree/leaf_compression.h"

namespace varve::core {

BTreeWriter::BTreeWriter(ByteSink& sink, const BTreeTraits& traits, std::uint32_t format_version,
                         std::uint64_t entries)
    : sink_(sink),
      format_version_(format_version),
      compresses_(format_version > 1 && traits.compresses_leaves),
      packer_(format_version > 1 && traits.new_packer != nullptr ? traits.new_packer() : nullptr) {
  assert(!compresses_ || !packer_);
  if (entries > 0) filter_.emplace(entries);
}

void BTreeWriter::add(const Entry& given, std::uint64_t size) {
  assert(packer_ || given.dictionary == nullptr);
  if (packer_ && (open_group_.entries == max_group_entries || packer_->is_full())) close_group();
  const Entry entry{given.key, packer_ ? packer_->pack(given) : given.value};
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
  ++open_group_.entries;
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
  if (compresses_) {
    leaf_offsets_.push_back(sink_.size());
    sink_.append(compress_leaf(leaf_));
  } else {
    leaf_offsets_.push_back(sink_.align(alignof(std::uint64_t)));
    leaf_.write_to(sink_, packer_ ? mark_of_group(groups_.size()) : 0);
  }
  leaves_end_ = sink_.size();
  ++open_group_.leaves;
  ++contents_.blocks.count;
}

void BTreeWriter::close_group() {
  assert(open_group_.entries > 0);
  close_leaf();
  const auto [dictionary, summary] = packer_->finish();
  const GroupTablesHeader header{.group_mark = mark_of_group(groups_.size()),
                                 .dictionary_bytes = static_cast<std::uint32_t>(dictionary.size()),
                                 .summary_bytes = static_cast<std::uint32_t>(summary.size())};
  groups_.push_back({open_group_.leaves, open_group_.entries, leaves_end_, header.dictionary_bytes,
                     header.summary_bytes});
  open_group_ = {};
  for (const std::string_view bytes :
       {bytes_of_value(header), std::string_view(dictionary), std::string_view(summary)}) {
    sink_.append(bytes);
    sink_.align(alignof(std::uint64_t));
  }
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
  if (packer_) close_group();
  leaf_offsets_.push_back(leaves_end_);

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
  if (format_version_ > 1) {
    const BTreeFooterExtension extension{groups_.size(), sink_.append_array(groups_),
                                         compresses_ ? 1U : 0U};
    sink_.append(bytes_of_value(extension));
  }
  sink_.append(bytes_of_value(footer));
  return contents_;
}

}  // namespace varve::core
