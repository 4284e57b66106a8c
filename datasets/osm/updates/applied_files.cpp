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

std::uint64_t AppliedFiles::digest_of(InputFile file, const std::filesystem::path& path,
                                      const ReplicationState& beside) {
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
  if (!is_small) return digest;
  std::error_code ignored;  // A pipe has no path.
  return core::hash(fmt::format("{}\n{}\n{}", std::filesystem::canonical(path, ignored).native(),
                                beside.timestamp, beside.sequence.value_or(0)),
                    digest);
}

bool AppliedFiles::has(std::uint64_t digest) const {
  return std::ranges::find(digests_, digest) != digests_.end();
}

void AppliedFiles::add(std::uint64_t digest) {
  std::erase(digests_, digest);
  if (digests_.size() >= max_files) digests_.erase(digests_.begin());
  digests_.push_back(digest);
}

void AppliedFiles::save(spatial::BulkLoad& load) const {
  std::string note;
  for (const std::uint64_t digest : digests_) core::put_fixed(note, digest);
  if (!note.empty()) load.set_note(applied_files_note, std::move(note));
}

void AppliedFiles::forget(spatial::BulkLoad& load) {
  load.set_note(applied_files_note, std::nullopt);
}

}  // namespace varve::datasets
