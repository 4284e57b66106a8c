#pragma once

#include <cstdint>
#include <span>

#include "core/btree/btree_component.h"

namespace varve::core {

/// Reads the entries of a group by their positions. The component must outlive the reader.
class GroupReader {
 public:
  /// The group must be one of `component.groups()`.
  GroupReader(const BTreeComponent& component, const LeafGroup& group)
      : component_(&component), group_(&group) {}

  struct Positions {
    std::uint32_t begin;
    std::uint32_t end;
  };

  /// The positions that belong to the component: all of them, unless it is a slice of its file.
  Positions positions() {
    const BlockRange own = component_->blocks();
    const auto [first, count] = group_->leaves;
    if (own.first <= first && own.first + own.count >= first + count) return {0, group_->entries};
    return {entries_before(std::max(own.first, first) - first),
            entries_before(std::min(own.first + own.count, first + count) - first)};
  }

  /// The position must be among `positions()`. Reading in rising order is fastest.
  Entry operator[](std::uint32_t position) {
    if (position - leaf_start_ >= leaf_.size()) read_leaf_of(position);
    return leaf_[position - leaf_start_];
  }

 private:
  std::span<const LeafSums> sums() {
    if (sums_.empty()) sums_ = component_->sums_before_leaves(*group_);
    return sums_;
  }

  std::uint32_t entries_before(std::uint64_t leaf) {
    return static_cast<std::uint32_t>(sums()[leaf].entries - sums().front().entries);
  }

  void read_leaf_of(std::uint32_t position) {
    const std::span<const LeafSums> before = sums();
    const std::size_t leaf =
        count_through(
            before.size() - 1, [&](std::size_t i) { return before[i].entries; },
            before.front().entries + position) -
        1;
    if (leaf < group_->leaves.count) {
      leaf_ = component_->leaf_in(*group_, leaf);
      leaf_start_ = entries_before(leaf);
    }
    if (position - leaf_start_ >= leaf_.size())
      throw_damaged(component_->file().path(), "a group has fewer entries than its tables say");
  }

  const BTreeComponent* component_;
  const LeafGroup* group_;
  std::span<const LeafSums> sums_;
  Leaf leaf_;
  std::uint32_t leaf_start_ = 0;  // The position of its first entry.
};

}  // namespace varve::core
