#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <thread>

#include "core/base/mutex.h"
#include "core/base/process.h"
#include "core/log/log_writer.h"
#include "core/manifest/version_set.h"
#include "core/merge/executor.h"
#include "core/recovery.h"
#include "core/version/batch.h"

// The LSM engine. `Engine::write` appends a batch to the log (log/), applies it to the write
// buffer, and publishes a new immutable `Version` for readers (version/). When the buffer is full,
// the `Executor` (merge/) flushes it to new runs and carries out the merges that each tree's policy
// (policies/) asks for. The `VersionSet` (manifest/) commits each result to the manifest.
// recovery.h rebuilds this state from the files, and a `Transaction` makes bulk changes that bypass
// the log. The engine handles entries only through a `TreeKind` (tree/).

namespace varve::core {

class Transaction;

/// The trees of one store, with their shared log, buffer and manifest. Safe to share between
/// threads.
///
/// Writers are serialised by a mutex; readers take a version and never wait for a writer. A failed
/// write to a file stops all writes, but not reads. If the failure may be temporary, as a full disk
/// is, each later write first tries to recover from the files, as `open` would.
class Engine {
 public:
  /// A callback that fills a batch. It runs under the write mutex, so no other write comes between
  /// the version that it is given and the batch. The batch starts with an empty section for each
  /// tree, and with the version's state. If the callback throws, nothing is written.
  using Compose = std::function<void(const Version&, Batch&)>;

  /// When a new store gets its manifest, and so becomes a store.
  enum class Publish : std::uint8_t {
    at_once,
    /// When the first transaction commits. No other write is allowed before then, and closing
    /// before then removes the store's files.
    with_first_transaction,
  };

  /// Makes a store of the newest format, with the settings, trees and state of `layout`.
  static std::unique_ptr<Engine> create(const Folder& folder, Layout layout,
                                        const KindFactory& kinds,
                                        Publish publish = Publish::at_once);
  static std::unique_ptr<Engine> open(const Folder& folder, const KindFactory& kinds);
  static std::unique_ptr<Engine> open_read_only(const Folder& folder, const KindFactory& kinds);

  /// For `create`, `open` and `open_read_only` only. A null `lock` makes the engine read-only.
  Engine(const Folder& folder, KindFactory kinds, Recovered recovered,
         std::unique_ptr<FileLock> lock);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  const Folder& folder() const { return versions_.folder(); }
  std::shared_ptr<const Version> version() const;

  /// Whether this is a forked child's copy of a writable engine. The copy's threads are gone and
  /// its mutexes may be held, so it must not be destroyed. `close` does nothing, and other calls
  /// throw.
  bool is_inherited() const { return is_writer_ && !process_.is_current(); }

  /// Logs and applies one batch, and with `sync` waits until the log is on disk. Readers may see
  /// the write while the writer is still waiting for the sync.
  void write(const Compose& compose, bool sync);

  /// Makes a read-only engine show the writes made since it last looked, and returns whether the
  /// files had changed. A writer has nothing to catch up with.
  bool refresh();

  void flush();
  void wait_for_merges();

  /// Flushes, and merges each tree into one run. Writers wait meanwhile.
  void compact();

  /// Rewrites every file in the newest format, in one transaction. Returns false if the store
  /// already has that format. `convert` is called first, to write the entries that the newest
  /// format encodes differently.
  bool upgrade(const std::function<void(Transaction&)>& convert);

  void close();

 private:
  friend class Transaction;

  void require_own_process() const;

  /// Returns the write mutex. Throws in a forked child, where the mutex may be held for ever.
  Mutex& writers_mutex() VARVE_THREAD_SAFETY(lock_returned(write_mutex_));

  /// Makes a new engine ready for writes.
  void start_writing(bool is_clean, Publish publish);

  // In these functions, `logged` is false for the writes of a transaction, which bypass the log.
  void require_writable() VARVE_REQUIRES(write_mutex_);
  void resume() VARVE_REQUIRES(write_mutex_);
  void resume_log(bool is_clean) VARVE_REQUIRES(write_mutex_);
  void start_new_log() VARVE_REQUIRES(write_mutex_);
  void apply(const Compose& compose, bool logged) VARVE_REQUIRES(write_mutex_);
  void start_flush(bool logged) VARVE_REQUIRES(write_mutex_);
  void freeze_buffer() VARVE_REQUIRES(write_mutex_);
  void drain(bool logged) VARVE_REQUIRES(write_mutex_);
  void compact_trees() VARVE_REQUIRES(write_mutex_);
  /// Merges all of a tree that has too many files, and returns whether it did. No job may be
  /// running.
  bool join_small_files(std::size_t tree) VARVE_REQUIRES(write_mutex_);
  void finish_writing() VARVE_REQUIRES(write_mutex_);

  /// Runs a step whose failure could leave memory and files in disagreement. If the step throws,
  /// stops all writes and rethrows.
  void or_stop_writing(const std::function<void()>& step);

  OwningProcess process_;
  bool is_writer_;
  KindFactory kinds_;
  // What a read-only engine has read so far. Empty for a writer, and after a failed refresh.
  std::optional<Recovered> followed_ VARVE_GUARDED_BY(write_mutex_);
  VersionSet versions_;

  Mutex write_mutex_;
  std::atomic<std::thread::id> composing_thread_;  // It may be running a caller's function.
  bool is_published_ VARVE_GUARDED_BY(write_mutex_) = true;
  std::unique_ptr<FileLock> lock_ VARVE_GUARDED_BY(write_mutex_);
  std::shared_ptr<LogWriter> log_ VARVE_GUARDED_BY(write_mutex_);
  Buffer buffer_ VARVE_GUARDED_BY(write_mutex_);
  // Scratch space, like `payload_`: kept between writes only to reuse the allocation.
  Batch batch_ VARVE_GUARDED_BY(write_mutex_);
  std::string payload_ VARVE_GUARDED_BY(write_mutex_);

  Executor executor_;
};

}  // namespace varve::core
