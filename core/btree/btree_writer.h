#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/btree/bloom_filter.h"
#include "core/btree/btree_format.h"
#include "core/btree/leaf.h"
#include "core/tree/component.h"

namespace varve::core {

/// Builds a B+-tree component from the bottom up. Holds one leaf, the fences and the filter.
class BTreeWriter {
 public:
  /// The sink must outlive the writer. `entries`, an estimate, sizes the filter; without one, the
  /// hashes of all keys are kept until the end.
  explicit BTreeWriter(ByteSink& sink, std::uint64_t entries = 0);

  /// Keys must rise strictly. `size` is what the entry counts for in `Contents`.
  void add(const Entry& entry, std::uint64_t size);

  const LeafBuilder& open_leaf() const { return leaf_; }

  /// Ends the open leaf as a full one if this entry would not fit, and says whether it did.
  bool make_room_for(const Entry& entry);

  /// Ends the open leaf, if there is one, before it is full.
  void close_leaf();

  /// So far. The open leaf is not among its blocks.
  const Contents& contents() const { return contents_; }

  /// There must be an entry.
  Contents finish();

 private:
  void write_leaf(std::uint64_t waste);
  std::uint64_t write_inner_levels();

  ByteSink& sink_;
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
