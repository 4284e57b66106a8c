#include "datasets/osm/updates/applied_files.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/coding.h"
#include "core/base/hash.h"

namespace varve::datasets {
namespace {

constexpr std::string_view applied_files_note = "osm applied files";

/// Text is hashed in pieces of this size, however it is read. A file that is no longer is small.
constexpr std::size_t digest_piece_bytes = 16 << 10;

}  // namespace

void ChangeHasher::add(std::string_view block) {
  rest_ += block;
  std::string_view text = rest_;
  for (; text.size() > digest_piece_bytes; text.remove_prefix(digest_piece_bytes)) {
    digest_ = core::hash(text.substr(0, digest_piece_bytes), digest_);
    is_small_ = false;
  }
  rest_.erase(0, rest_.size() - text.size());
}

FileDigests ChangeHasher::finish(const std::filesystem::path& path, const ReplicationState& beside,
                                 bool has_one_series) const {
  const std::uint64_t digest = core::hash(rest_, digest_);
  std::error_code ignored;  // A pipe has no path.
  const std::uint64_t plain =
      is_small_ ? core::hash(std::filesystem::canonical(path, ignored).native(), digest) : digest;
  if (!beside.is_known()) return {plain, plain};
  return {plain, core::hash(fmt::format("{} {}", beside.timestamp, beside.sequence.value_or(0)),
                            has_one_series ? digest : plain)};
}

AppliedFiles::AppliedFiles(const spatial::SideView& sides) {
  const std::string note = sides.note(applied_files_note).value_or("");
  for (core::Decoder in(note, "the manifest"); !in.done();)
    digests_.push_back(in.fixed<std::uint64_t>());
}

bool AppliedFiles::has(const FileDigests& file) const {
  return std::ranges::find(digests_, file.with_state) != digests_.end();
}

/// The plain digest serves if the file comes again without its state.
void AppliedFiles::add(const FileDigests& file) {
  for (const std::uint64_t digest : {file.plain, file.with_state}) {
    std::erase(digests_, digest);
    if (digests_.size() >= 2 * max_files) digests_.erase(digests_.begin());
    digests_.push_back(digest);
  }
}

void AppliedFiles::save(spatial::BulkLoad& load) const {
  std::string note;
  for (const std::uint64_t digest : digests_) core::put_fixed(note, digest);
  load.set_note(applied_files_note, note.empty() ? std::nullopt : std::optional(std::move(note)));
}

}  // namespace varve::datasets
