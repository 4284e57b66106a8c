#include "spatial/query/page_releaser.h"

#include <algorithm>

namespace varve::spatial {

void PageReleaser::before_lookups() {
  if (stretches_.size() >= max_stretches) {
    layout_.release_pages();
    stretches_.clear();
  }
  first_reads_of_thread_ = core::CheckedFile::first_reads_of_this_thread();
}

void PageReleaser::after_lookups(std::span<const core::Lookup> lookups) {
  first_reads_ += core::CheckedFile::first_reads_of_this_thread() - first_reads_of_thread_;
  if (!is_active()) return;
  for (const core::Lookup& lookup : lookups) {
    if (!lookup.value) continue;
    const auto start = reinterpret_cast<std::uintptr_t>(lookup.value->data());
    const std::uintptr_t last = (start + lookup.value->size()) / core::stretch_size;
    for (std::uintptr_t stretch = start / core::stretch_size;
         stretch <= last && stretches_.size() < max_stretches; ++stretch) {
      if (std::ranges::find(stretches_, stretch) == stretches_.end()) stretches_.push_back(stretch);
    }
  }
}

}  // namespace varve::spatial
