#pragma once

#include <memory>
#include <mutex>

#include "core/engine.h"

namespace varve::core {

/// Many writes that bypass the log, and are published by one commit of the manifest or not at all.
///
/// They are flushed and merged as they come, so memory stays bounded. Other writers wait until the
/// transaction is destroyed, by the thread that made it; readers see the version before it.
class Transaction {
 public:
  explicit Transaction(Engine& engine);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  /// The store with this transaction's writes.
  std::shared_ptr<const Version> version() const {
    require_turn();
    return engine_.versions_.working();
  }

  /// From any thread, but one at a time.
  void write(const Engine::Compose& compose) {
    require_turn();
    engine_.apply(compose, false);
  }

  /// Flushes, and lets merges end.
  void settle() {
    require_turn();
    engine_.drain(false);
  }

  /// Changes the settings, or the list of trees. All that was written before is flushed first.
  void alter(const VersionSet::Edit& edit);

  /// Also starts a new log. A reader that holds the manifest from before therefore never replays a
  /// later batch, and an older manifest that is put back shows as damage, by its missing log.
  void commit();

 private:
  /// Throws in a forked child. Otherwise it tells the analysis of the lock that `turn_` holds.
  void require_turn() const VARVE_THREAD_SAFETY(assert_capability(engine_.write_mutex_)) {
    engine_.require_own_process();
  }

  void renew_buffer();

  Engine& engine_;
  std::unique_lock<Mutex> turn_;
  bool committed_ = false;
};

}  // namespace varve::core
