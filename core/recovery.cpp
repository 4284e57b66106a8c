#include "core/recovery.h"

#include <fmt/core.h>

#include <utility>

#include "core/log/log_reader.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// An attempt is lost only if a writer commits within the time that it takes to map the files.
constexpr int max_attempts = 1000;

Recovered recover_from(const Folder& folder, std::string_view bytes, const KindFactory& kinds) {
  Manifest manifest = load_manifest(folder, bytes, kinds);
  const std::vector<LogExtent>& logs = manifest.layout.logs;

  // Replaying takes time, in which a writer could retire a log that is not yet mapped.
  std::vector<LogReader> readers;
  readers.reserve(logs.size());
  for (const LogExtent& log : logs) readers.emplace_back(folder, log);

  Buffer buffer(manifest.layout, manifest.layout.state);
  for (LogReader& reader : readers) {
    while (const auto payload = reader.next()) buffer.apply(*payload, reader.path());
  }
  const bool is_clean = logs.size() == 1 && readers[0].file_size() == logs[0].synced_length;
  return {std::move(manifest), std::move(buffer), is_clean};
}

}  // namespace

Recovered recover(const Folder& folder, const KindFactory& kinds) {
  for (int attempt = 0; attempt < max_attempts; ++attempt) {
    const auto manifest = folder.files().map(folder.manifest());
    try {
      return recover_from(folder, manifest->bytes(), kinds);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::not_found) throw;
      if (folder.files().map(folder.manifest())->bytes() == manifest->bytes()) {
        throw_damaged(folder.path(), error.what());
      }
    }
  }
  throw Error(
      ErrorCode::locked,
      fmt::format("{} cannot be opened: its writer keeps replacing its files", folder.path()));
}

}  // namespace varve::core
