#include "datasets/osm/updates/local_edits.h"

#include <algorithm>

#include "core/base/coding.h"

namespace varve::datasets {
namespace {

constexpr std::string_view local_batches_note = "osm local batches";

/// Each takes about three bytes of the manifest. Older ranges are forgotten.
constexpr std::size_t max_local_ranges = 16384;

}  // namespace

// The note is the bounds of the ranges as differences. Its last range is open, and ends with the
// store's last batch.
LocalEdits::LocalEdits(spatial::SideView before) : before_(std::move(before)) {
  const std::string note = before_.note(local_batches_note).value_or("");
  std::uint64_t last = 0;
  for (core::Decoder in(note, "the manifest"); !in.done();) {
    const std::uint64_t after = last + in.varint();
    last = in.done() ? before_.last_batch() : after + in.varint();
    if (last > after) ranges_.push_back({after, last});
  }
  if (ranges_.size() > max_local_ranges) ranges_.erase(ranges_.begin());
}

bool LocalEdits::has(const Id& id) const {
  const std::uint64_t batch = empty() ? 0 : before_.batch_of(id).value_or(0);
  const auto range = std::ranges::lower_bound(ranges_, batch, {}, &Batches::last);
  return range != ranges_.end() && range->after < batch;
}

void LocalEdits::save(spatial::BulkLoad& load) const {
  if (before_.format_version() == 1) return;
  std::string note;
  std::uint64_t last = 0;
  for (const Batches& range : ranges_) {
    core::put_varint(note, range.after - last);
    core::put_varint(note, range.last - range.after);
    last = range.last;
  }
  core::put_varint(note, load.sides().last_batch() - last);
  load.set_note(local_batches_note, std::move(note));
}

}  // namespace varve::datasets
