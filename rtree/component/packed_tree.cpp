#include "rtree/component/packed_tree.h"

#include <algorithm>

namespace varve::rtree {

void Leaf::read_tails(const core::CheckedFile& file, std::uint64_t offset) {
  tail_ends_ = file.array<std::uint32_t>(offset, leaf_capacity);
  if (!std::ranges::is_sorted(tail_ends_))
    core::throw_damaged(file.path(), "ids overlap in a leaf");
  tails_ = file.read(offset + tail_ends_.size_bytes(), tail_ends_.back());
}

}  // namespace varve::rtree
