#pragma once

#include "core/manifest/manifest.h"
#include "core/version/buffer.h"

namespace varve::core {

/// The state of a store as recovered from its files.
struct Recovered {
  Manifest manifest;
  Buffer buffer;  ///< The batches in the logs.

  /// True if there is one log and it ends where the manifest says, as after a clean close.
  bool is_clean = false;

  /// Under `OnDamage::go_on`, the error that stopped the replay of the logs; empty if there was
  /// none.
  std::string log_fault = {};

  // What was read: the manifest, and the last log up to this offset.
  std::string manifest_bytes = {};
  std::uint64_t log_offset = 0;
};

/// Reads the manifest, maps its components and replays its logs. Changes no file, and is safe
/// beside a live writer: if the writer removes a file meanwhile, recovery starts again. The logs
/// always match the manifest that was read, since a commit that changes how batches are interpreted
/// starts a new log.
Recovered recover(const Folder& folder, const KindFactory& kinds,
                  OnDamage on_damage = OnDamage::fail);

/// Like `recover`, but opens only the components that `earlier` lacks. Unless there has been a
/// flush, it also replays only the new batches, into the same buffer. Views of that buffer stay as
/// they are.
Recovered recover_since(Recovered earlier, const Folder& folder, const KindFactory& kinds);

}  // namespace varve::core
