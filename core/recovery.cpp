#include "core/recovery.h"

#include <fmt/core.h>

#include <cassert>
#include <utility>

#include "core/log/log_reader.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// An attempt fails only if a writer commits within the time that it takes to map the files.
constexpr int max_attempts = 1000;

void replay_logs(const Folder& folder, Recovered& store) {
  const std::vector<LogExtent>& logs = store.manifest.layout.logs;
  assert(!logs.empty() && store.buffer.empty());
  // Map every log before replaying any, since a writer could remove a log during the replay.
  std::vector<LogReader> readers;
  readers.reserve(logs.size());
  for (const LogExtent& log : logs) readers.emplace_back(folder, log, store.manifest.layout.format);
  for (LogReader& reader : readers) {
    while (const auto payload = reader.next()) store.buffer.apply(*payload, reader.path());
  }
  store.is_clean = logs.size() == 1 && readers[0].file_size() == logs[0].synced_length;
}

Recovered recover_from(const Folder& folder, std::string_view bytes, const KindFactory& kinds,
                       OnDamage on_damage) {
  Manifest manifest = load_manifest(folder, bytes, kinds, on_damage);
  Buffer buffer(manifest.layout, manifest.layout.state);
  Recovered store{std::move(manifest), std::move(buffer)};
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

}  // namespace varve::core
