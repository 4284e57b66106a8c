#pragma once

#include <functional>
#include <memory>
#include <mutex>

#include "core/batch.h"
#include "core/catalog.h"
#include "core/log/log_writer.h"
#include "core/merge/executor.h"
#include "core/recovery.h"

namespace varve::core {

/// The trees of one store, with their one log, buffer and manifest. Safe to share between threads.
///
/// Writers take turns; readers take a version and wait for nobody. Once a write to a file has
/// failed, the engine serves only reads.
class Engine {
 public:
  /// Fills a batch, knowing that nothing comes between the version that it is given and that batch.
  /// The batch starts with an empty section for each tree, and with the version's state. If this
  /// throws, nothing is written.
  using Compose = std::function<void(const Version&, Batch&)>;

  /// Makes a store with the settings, trees and state of `layout`.
  static std::unique_ptr<Engine> create(const Folder& folder, Layout layout);
  static std::unique_ptr<Engine> open(const Folder& folder, const KindFactory& kinds);
  static std::unique_ptr<Engine> open_read_only(const Folder& folder, const KindFactory& kinds);

  /// For the functions above. Without a lock the engine is read-only.
  Engine(const Folder& folder, Recovered recovered, std::unique_ptr<FileLock> lock);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine();

  const Folder& folder() const { return catalog_.folder(); }
  std::shared_ptr<const Version> version() const;

  /// Readers may see a write while its writer still waits for the sync.
  void write(const Compose& compose, bool sync);

  void flush();
  void wait_for_merges();

  /// Flushes, and merges each tree into one run. Writers wait meanwhile.
  void compact();

  void close();

 private:
  friend class Transaction;

  void resume_log(bool is_clean);

  // These need `write_mutex_`. What is not `logged` belongs to a transaction.
  void require_writable();
  void apply(const Compose& compose, bool logged);
  void start_flush(bool logged);
  void freeze_buffer();
  void drain(bool logged);
  void finish_writing();

  /// Runs a step after which, if it throws, memory and files may disagree.
  void or_stop_writing(const std::function<void()>& step);

  Catalog catalog_;

  std::mutex write_mutex_;  // Guards the five below.
  std::unique_ptr<FileLock> lock_;
  std::shared_ptr<LogWriter> log_;
  Buffer buffer_;
  Batch batch_;  // Both are kept only for their capacity.
  std::string payload_;

  Executor executor_;
};

}  // namespace varve::core
