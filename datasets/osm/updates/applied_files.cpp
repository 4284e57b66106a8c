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

AppliedFiles::AppliedFiles(const spatial::SideView& sides) {
  const std::string note = sides.note(applied_files_note).value_or("");
  for (core::Decoder in(note, "the manifest"); !in.done();)
    digests_.push_back(in.fixed<std::uint64_t>());
}

AppliedFiles::Digests AppliedFiles::digests_of(InputFile file, const std::filesystem::path& path,
                                               const ReplicationState& beside,
                                               bool has_one_series) {
  std::uint64_t digest = 0;
  bool is_small = true;
  std::string text;
  for (std::string block = file.read(); !block.empty(); block = file.read()) {
    text += block;
    std::string_view rest = text;
    for (; rest.size() > digest_piece_bytes; rest.remove_prefix(digest_piece_bytes)) {
      digest = core::hash(rest.substr(0, digest_piece_bytes), digest);
      is_small = false;
    }
    text.erase(0, text.size() - rest.size());
  }
  digest = core::hash(text, digest);
  std::error_code ignored;  // A pipe has no path.
  const std::uint64_t plain =
      is_small ? core::hash(std::filesystem::canonical(path, ignored).native(), digest) : digest;
  if (!beside.is_known()) return {plain, plain};
  return {plain, core::hash(fmt::format("{} {}", beside.timestamp, beside.sequence.value_or(0)),
                            has_one_series ? digest : plain)};
}

bool AppliedFiles::has(const Digests& file) const {
  return std::ranges::find(digests_, file.with_state) != digests_.end();
}

/// The plain digest serves if the file comes again without its state.
void AppliedFiles::add(const Digests& file) {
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
