#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/btree/bloom_filter.h"
#include "core/btree/btree_format.h"
#include "core/btree/btree_kind.h"
#include "core/btree/leaf.h"
#include "core/tree/component.h"

namespace varve::core {

/// Builds a B+-tree component from the bottom up. Keeps only the open leaf, the metadata of each
/// leaf, the tables of the open group and the Bloom filter in memory.
class BTreeWriter {
 public:
  /// The sink must outlive the writer. `entries` is an estimate that sizes the Bloom filter. If it
  /// is zero, the writer keeps the hashes of all keys and builds the filter in `finish`.
  BTreeWriter(ByteSink& sink, const BTreeTraits& traits, std::uint32_t format_version,
              std::uint64_t entries = 0);

  /// Keys must rise strictly. `size` is what the entry counts for in `Contents`.
  void add(const Entry& given, std::uint64_t size);

  const LeafBuilder& open_leaf() const { return leaf_; }

  /// If `entry` would not fit in the open leaf, writes that leaf as full (with no waste) and
  /// returns true.
  bool make_room_for(const Entry& entry);

  /// Writes the open leaf, if there is one, and counts its spare room as waste.
  void close_leaf();

  /// What has been added so far. The block count excludes the open leaf.
  const Contents& contents() const { return contents_; }

  /// Writes the metadata and the footer. At least one entry must have been added.
  Contents finish();

 private:
  void write_leaf(std::uint64_t waste);
  void close_group();
  std::uint64_t write_inner_levels();

  ByteSink& sink_;
  std::uint32_t format_version_;
  bool compresses_;
  std::unique_ptr<GroupPacker> packer_;  // Null if the leaves are in no groups.
  std::vector<GroupRecord> groups_;
  GroupRecord open_group_;
  std::uint64_t leaves_end_ = 0;
  Contents contents_;
  LeafBuilder leaf_;
  std::optional<BloomFilterBuilder> filter_;
  std::vector<std::uint64_t> hashes_;
  std::vector<std::uint64_t> leaf_offsets_;
  std::vector<LeafSums> sums_ = {{}};
  std::vector<std::uint64_t> fence_heads_;
  std::vector<std::uint64_t> fence_tail_offsets_ = {0};
  std::string fence_tails_;
};

}  // namespace varve::core
