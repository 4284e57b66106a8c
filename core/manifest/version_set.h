#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <memory>

#include "core/base/mutex.h"
#include "core/manifest/manifest.h"
#include "core/version/version.h"

// The manifest is one file that holds a whole `Layout`: the settings, the logs, and the runs of
// every tree. manifest.h encodes and decodes it. `VersionSet` owns the current `Version`. Each
// commit edits a copy of the layout, replaces the manifest by a rename, installs the new version,
// and then removes the files that have become obsolete.

namespace varve::core {

/// Owns the current version, and keeps the manifest in step with it. Safe to share between threads.
///
/// The writer, flushes and merges change the *working* version; readers get the *published*
/// version. The two are the same except during a transaction. A file is removed as soon as neither
/// version names it; older versions go on reading it through their mapping.
class VersionSet {
 public:
  using Edit = std::function<void(Layout&)>;

  VersionSet(Folder folder, Manifest manifest, BufferView active);

  const Folder& folder() const { return folder_; }
  FileNumber new_file_number() { return next_file_++; }

  /// The format in which new files are to be written.
  StoreFormat format() const { return working()->layout().format; }

  /// Both return null after `close`, and neither waits for I/O.
  std::shared_ptr<const Version> published() const;
  std::shared_ptr<const Version> working() const;

  /// Installs a version that includes the latest writes to the active buffer.
  void advance(BufferView active);

  /// Sets the active buffer aside for a flush, and puts `next` in its place.
  void freeze(BufferView next);

  /// Applies `edit` to a copy of the layout and installs the result. Writes the manifest first,
  /// unless a transaction is open.
  void commit(const Edit& edit);

  /// Like `commit`, for an edit that adds the runs flushed from the frozen buffer. Drops the frozen
  /// buffer in the same atomic step.
  void commit_flush(const Edit& edit);

  /// No flush or merge may be running when a transaction begins, commits or aborts. Both buffers
  /// must be empty when it begins or commits. The commit leaves `log`, which must be new, as the
  /// only log.
  void begin_transaction();
  void commit_transaction(LogExtent log);
  void abort_transaction();
  bool is_in_transaction() const;

  /// Replaces the working version with a recovered state: after a failure, or for a reader that
  /// catches up. No flush or merge may be running.
  void reset(Manifest manifest, BufferView active);

  void close();

 private:
  void commit(const Edit& edit, bool drops_frozen);
  void save(const Layout& layout) VARVE_REQUIRES(commit_mutex_);
  template <class Change>
  void replace_working(const Change& change);
  void discard_files(const Layout& old_layout) const;

  Folder folder_;
  std::atomic<FileNumber> next_file_;

  Mutex commit_mutex_;  // Held across I/O, and taken first.
  // Once a manifest write has failed, every later one rethrows this, until `reset`.
  std::exception_ptr manifest_failure_ VARVE_GUARDED_BY(commit_mutex_);

  mutable Mutex mutex_;  // Never held across I/O.
  std::shared_ptr<const Version> working_ VARVE_GUARDED_BY(mutex_);
  std::shared_ptr<const Version> before_transaction_ VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::core
