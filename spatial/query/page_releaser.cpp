#include "spatial/query/page_releaser.h"

#include <algorithm>

namespace varve::spatial {

void PageReleaser::before_lookups() {
  release_if_due();
  first_reads_of_thread_ = core::CheckedFile::first_reads_of_this_thread();
}

void PageReleaser::after_lookups(std::span<const Candidate> found) {
  first_reads_ += core::CheckedFile::first_reads_of_this_thread() - first_reads_of_thread_;
  if (!is_active()) return;
  for (const Candidate& candidate : found) note_read(candidate.record);
}

void PageReleaser::before_reading(const RecordView& record) {
  if (!is_active()) return;
  release_if_due();
  note_read(record);
}

void PageReleaser::note_read(const RecordView& record) {
  note_read(record.geometry());
  note_read(record.stored_properties());
}

void PageReleaser::release_if_due() {
  if (stretches_.size() < max_stretches) return;
  layout_.release_pages();
  stretches_.clear();
}

void PageReleaser::note_read(std::string_view bytes) {
  if (bytes.empty()) return;
  const auto start = reinterpret_cast<std::uintptr_t>(bytes.data());
  const std::uintptr_t last = (start + bytes.size()) / core::stretch_size;
  for (std::uintptr_t stretch = start / core::stretch_size;
       stretch <= last && stretches_.size() < max_stretches; ++stretch) {
    if (std::ranges::find(stretches_, stretch) == stretches_.end()) stretches_.push_back(stretch);
  }
}

}  // namespace varve::spatial
