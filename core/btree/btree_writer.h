#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/btree/bloom_filter.h"
#include "core/btree/leaf.h"
#include "core/component.h"

namespace varve::core {

/// Builds a B+-tree component from the bottom up. Holds one leaf, the fences and the filter.
class BTreeWriter {
 public:
  /// The sink must outlive the writer. `entries`, an estimate, sizes the filter.
  BTreeWriter(ByteSink& sink, std::uint64_t entries) : sink_(sink), filter_(entries) {}

  /// Keys must rise strictly. `size` is what the entry counts for in `Contents`.
  void add(const Entry& entry, std::uint64_t size);

  /// There must be an entry.
  Contents finish();

 private:
  void write_leaf();
  std::uint64_t write_inner_levels();

  ByteSink& sink_;
  Contents contents_;
  LeafBuilder leaf_;
  BloomFilterBuilder filter_;
  std::vector<std::uint64_t> leaf_offsets_;
  std::vector<std::uint64_t> fence_heads_;
  std::vector<std::uint64_t> fence_tail_offsets_ = {0};
  std::string fence_tails_;
};

}  // namespace varve::core
