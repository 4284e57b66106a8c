#include "core/recovery.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <span>
#include <utility>

#include "core/log/log_reader.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// An attempt fails only if a writer commits within the time that it takes to map the files.
constexpr int max_attempts = 1000;

/// Replays the logs from the one at the position `first`, and that from `offset` if it is given.
void replay_logs(const Folder& folder, Recovered& store, std::size_t first = 0,
                 std::optional<std::uint64_t> offset = std::nullopt) {
  const std::vector<LogExtent>& logs = store.manifest.layout.logs;
  assert(first < logs.size() && (offset || store.buffer.empty()));
  // Map every log before replaying any, since a writer could remove a log during the replay.
  std::vector<LogReader> readers;
  readers.reserve(logs.size());
  for (const LogExtent& log : std::span(logs).subspan(first))
    readers.emplace_back(folder, log, store.manifest.layout.format);
  if (offset) readers.front().skip_to(*offset);
  for (LogReader& reader : readers) {
    while (const auto payload = reader.next()) store.buffer.apply(*payload, reader.path());
  }
  store.is_clean = logs.size() == 1 && readers[0].file_size() == logs[0].synced_length;
  store.log_offset = readers.back().offset();
}

/// Whether the logs of `now` start with those of `earlier`, so that none of them has been flushed.
bool continues_logs(const Layout& now, const Layout& earlier) {
  return now.format == earlier.format && now.logs.size() >= earlier.logs.size() &&
         std::ranges::equal(std::span(now.logs).first(earlier.logs.size()), earlier.logs, {},
                            &LogExtent::number, &LogExtent::number);
}

Recovered catch_up(Recovered store, const Folder& folder, const KindFactory& kinds) {
  const std::size_t last_log = store.manifest.layout.logs.size() - 1;
  const auto file = folder.files().map(folder.manifest());
  if (file->bytes() != store.manifest_bytes) {
    Manifest now =
        load_manifest(folder, file->bytes(), kinds, OnDamage::fail, &store.manifest.layout);
    // File numbers go back only if an older backup has been put in the store's place.
    if (now.next_file < store.manifest.next_file) return recover(folder, kinds);
    const bool keeps_buffer = continues_logs(now.layout, store.manifest.layout);
    store.manifest = std::move(now);
    store.manifest_bytes = file->bytes();
    if (!keeps_buffer) {
      store.buffer = Buffer(store.manifest.layout, store.manifest.layout.state);
      replay_logs(folder, store);
      return store;
    }
  }
  replay_logs(folder, store, last_log, store.log_offset);
  return store;
}

Recovered recover_from(const Folder& folder, std::string_view bytes, const KindFactory& kinds,
                       OnDamage on_damage) {
  Manifest manifest = load_manifest(folder, bytes, kinds, on_damage);
  Buffer buffer(manifest.layout, manifest.layout.state);
  Recovered store{.manifest = std::move(manifest),
                  .buffer = std::move(buffer),
                  .manifest_bytes = std::string(bytes)};
  try {
    replay_logs(folder, store);
  } catch (const Error& error) {
    if (on_damage == OnDamage::fail || error.code() == ErrorCode::io) throw;
    store.log_fault = error.what();
  }
  return store;
}

}  // namespace

Recovered recover(const Folder& folder, const KindFactory& kinds, OnDamage on_damage) {
  for (int attempt = 0; attempt < max_attempts; ++attempt) {
    const auto manifest = folder.files().map(folder.manifest());
    try {
      return recover_from(folder, manifest->bytes(), kinds, OnDamage::fail);
    } catch (const Error& error) {
      const bool is_missing = error.code() == ErrorCode::not_found;
      if (error.code() != ErrorCode::io &&
          folder.files().map(folder.manifest())->bytes() != manifest->bytes())
        continue;
      if (on_damage == OnDamage::go_on)
        return recover_from(folder, manifest->bytes(), kinds, on_damage);
      if (is_missing) throw_damaged(folder.path(), error.what());
      throw;
    }
  }
  throw Error(
      ErrorCode::locked,
      fmt::format("{} cannot be opened: its writer keeps replacing its files", folder.path()));
}

Recovered recover_since(Recovered earlier, const Folder& folder, const KindFactory& kinds) {
  try {
    return catch_up(std::move(earlier), folder, kinds);
  } catch (const Error&) {
    // A whole recovery tells damage from a file that the writer has just removed.
    return recover(folder, kinds);
  }
}

}  // namespace varve::core
