#pragma once

#include <memory>
#include <mutex>

#include "core/engine.h"

namespace varve::core {

/// Many writes that bypass the log, and are published by one commit of the manifest or not at all.
///
/// The writes are flushed and merged as they come, so memory stays bounded. Readers see the version
/// from before the transaction until it commits. Other writers wait until the transaction is
/// destroyed, which must happen on the thread that made it. Destroying it uncommitted aborts it.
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

  /// May be called from any thread, but from only one at a time.
  void write(const Engine::Compose& compose) {
    require_turn();
    engine_.apply(compose, false);
  }

  /// Starts to flush the buffer, which must not be empty, before it is full.
  void start_flush() {
    require_turn();
    engine_.start_flush(false);
  }

  /// Flushes the buffer, and waits for all merges to finish.
  void settle() {
    require_turn();
    engine_.drain(false);
  }

  /// Changes the settings, or the list of trees. All that was written before is flushed first.
  void alter(const VersionSet::Edit& edit);

  /// As `alter`, for an edit that changes no tree and no bound, and so cannot call for a merge. It
  /// saves sampling every tree for dead entries.
  void alter_without_merging(const VersionSet::Edit& edit);

  /// Rewrites all entries of a tree as one run.
  void compact(std::size_t tree);

  /// Publishes the writes, and starts a new log. A reader that holds the previous manifest
  /// therefore never replays a later batch, and an old manifest that is restored is detected as
  /// damage, because its log is missing.
  void commit();

 private:
  /// Throws in a forked child. Also tells the thread-safety analysis that `turn_` holds the write
  /// mutex.
  void require_turn() const VARVE_THREAD_SAFETY(assert_capability(engine_.write_mutex_)) {
    engine_.require_own_process();
  }

  void renew_buffer();

  Engine& engine_;
  std::unique_lock<Mutex> turn_;
  bool committed_ = false;
};

}  // namespace varve::core
