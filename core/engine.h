#pragma once

#include <functional>
#include <memory>

#include "core/base/mutex.h"
#include "core/base/process.h"
#include "core/log/log_writer.h"
#include "core/manifest/version_set.h"
#include "core/merge/executor.h"
#include "core/recovery.h"
#include "core/version/batch.h"

namespace varve::core {

/// The trees of one store, with their one log, buffer and manifest. Safe to share between threads.
///
/// Writers take turns; readers take a version and wait for nobody. A failed write to a file stops
/// all writes, and not reads. If the failure may pass, as a full disk does, each later write first
/// tries to recover from the files, as an opening would.
class Engine {
 public:
  /// Fills a batch, knowing that nothing comes between the version that it is given and that batch.
  /// The batch starts with an empty section for each tree, and with the version's state. If this
  /// throws, nothing is written.
  using Compose = std::function<void(const Version&, Batch&)>;

  /// When a new store gets its manifest, and so becomes a store.
  enum class Publish : std::uint8_t {
    at_once,
    with_first_transaction,  ///< It takes no other write before. Closing removes it until then.
  };

  /// Makes a store of the newest format, with the settings, trees and state of `layout`.
  static std::unique_ptr<Engine> create(const Folder& folder, Layout layout,
                                        const KindFactory& kinds,
                                        Publish publish = Publish::at_once);
  static std::unique_ptr<Engine> open(const Folder& folder, const KindFactory& kinds);
  static std::unique_ptr<Engine> open_read_only(const Folder& folder, const KindFactory& kinds);

  /// For the functions above. Without a lock the engine is read-only.
  Engine(const Folder& folder, KindFactory kinds, Recovered recovered,
         std::unique_ptr<FileLock> lock);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  const Folder& folder() const { return versions_.folder(); }
  std::shared_ptr<const Version> version() const;

  /// Whether this is a forked child's copy of a writer. Its threads are gone and its mutexes may be
  /// held, so it must not be destroyed. `close` does nothing to it, and other calls throw.
  bool is_inherited() const { return is_writer_ && !process_.is_current(); }

  /// Readers may see a write while its writer still waits for the sync.
  void write(const Compose& compose, bool sync);

  void flush();
  void wait_for_merges();

  /// Flushes, and merges each tree into one run. Writers wait meanwhile.
  void compact();

  /// Rewrites every file in the newest format, in one transaction. False if the store has that.
  bool upgrade();

  void close();

 private:
  friend class Transaction;

  void require_own_process() const;

  /// Returns the mutex that writers take turns on. Throws in a forked child, where it may be held.
  Mutex& writers_mutex() VARVE_THREAD_SAFETY(lock_returned(write_mutex_));

  /// Makes a new engine ready for writes.
  void start_writing(bool is_clean, Publish publish);

  // What is not `logged` belongs to a transaction.
  void require_writable() VARVE_REQUIRES(write_mutex_);
  void resume() VARVE_REQUIRES(write_mutex_);
  void resume_log(bool is_clean) VARVE_REQUIRES(write_mutex_);
  void start_new_log() VARVE_REQUIRES(write_mutex_);
  void apply(const Compose& compose, bool logged) VARVE_REQUIRES(write_mutex_);
  void start_flush(bool logged) VARVE_REQUIRES(write_mutex_);
  void freeze_buffer() VARVE_REQUIRES(write_mutex_);
  void drain(bool logged) VARVE_REQUIRES(write_mutex_);
  void compact_trees() VARVE_REQUIRES(write_mutex_);
  void finish_writing() VARVE_REQUIRES(write_mutex_);

  /// Runs a step after which, if it throws, memory and files may disagree, and then stops writes.
  void or_stop_writing(const std::function<void()>& step);

  OwningProcess process_;
  bool is_writer_;
  KindFactory kinds_;
  VersionSet versions_;

  Mutex write_mutex_;
  bool is_published_ VARVE_GUARDED_BY(write_mutex_) = true;
  std::unique_ptr<FileLock> lock_ VARVE_GUARDED_BY(write_mutex_);
  std::shared_ptr<LogWriter> log_ VARVE_GUARDED_BY(write_mutex_);
  Buffer buffer_ VARVE_GUARDED_BY(write_mutex_);
  Batch batch_ VARVE_GUARDED_BY(write_mutex_);  // Both are kept only for their capacity.
  std::string payload_ VARVE_GUARDED_BY(write_mutex_);

  Executor executor_;
};

}  // namespace varve::core
