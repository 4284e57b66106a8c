#include "rtree/component/leaf.h"

#include <algorithm>
#include <cmath>

namespace varve::rtree {

std::size_t Leaf::size() const {
  if (scaling_ != nullptr) return scaling_->size;
  std::size_t used = 0;
  while (used < leaf_capacity && !std::isnan(doubles()[used])) ++used;
  return used;
}

void Leaf::read_tails(const core::CheckedFile& file, std::uint64_t offset) {
  tail_ends_ = file.array<std::uint32_t>(offset, leaf_capacity);
  if (!std::ranges::is_sorted(tail_ends_))
    core::throw_damaged(file.path(), "ids overlap in a leaf");
  tails_ = file.read(offset + tail_ends_.size_bytes(), tail_ends_.back());
}

}  // namespace varve::rtree
