#pragma once

#include <vector>

#include "core/version.h"
#include "rtree/rtree_component.h"

namespace varve::rtree {

/// Every packed tree of an index at one moment, from memory and from disk.
class Forest {
 public:
  /// Made once for each version, and valid as long as that is.
  static const Forest& of(const core::TreeView& index) { return index.memo.get<Forest>(index); }

  explicit Forest(const core::TreeView& index);

  const std::vector<const PackedTree*>& positive() const { return positive_; }
  const std::vector<const PackedTree*>& negative() const { return negative_; }

  /// Of the positive entries, cancelled ones included.
  const Box& bounds() const { return bounds_; }

 private:
  void add(const core::Components& components);

  core::Components segments_;
  std::vector<const PackedTree*> positive_;
  std::vector<const PackedTree*> negative_;
  Box bounds_ = no_box;
};

}  // namespace varve::rtree
