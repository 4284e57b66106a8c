#pragma once

#include "core/manifest/manifest.h"
#include "core/version/buffer.h"

namespace varve::core {

/// A store as its files have it.
struct Recovered {
  Manifest manifest;
  Buffer buffer;  ///< The batches in the logs.

  /// There is one log, and it ends where the manifest says: the last writer left nothing undone.
  bool is_clean = false;

  /// Under `OnDamage::go_on`, why the logs were not read to their end, if they were not.
  std::string log_fault = {};
};

/// Reads the manifest, maps its components and replays its logs. Changes nothing, and is safe
/// beside a live writer: if a file goes while it is at work, it starts again. The logs that it
/// finds always fit the manifest, since a commit that changes what a batch means starts a new log.
Recovered recover(const Folder& folder, const KindFactory& kinds,
                  OnDamage on_damage = OnDamage::fail);

}  // namespace varve::core
