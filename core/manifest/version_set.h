#pragma once

#include <atomic>
#include <exception>
#include <functional>
#include <memory>

#include "core/base/mutex.h"
#include "core/manifest/manifest.h"
#include "core/version/version.h"

namespace varve::core {

/// Keeps the current version, and the manifest in step with it. Safe to share between threads.
///
/// The writer, flushes and merges change the *working* version; readers get the *published* one.
/// The two are the same except during a transaction. A file is removed as soon as neither names
/// it: older versions go on reading it through their mapping.
class VersionSet {
 public:
  using Edit = std::function<void(Layout&)>;

  VersionSet(Folder folder, Manifest manifest, BufferView active);

  const Folder& folder() const { return folder_; }
  FileNumber new_file_number() { return next_file_++; }

  /// The format in which new files are to be written.
  StoreFormat format() const { return working()->layout().format; }

  /// Null after `close`. Neither call waits for I/O.
  std::shared_ptr<const Version> published() const;
  std::shared_ptr<const Version> working() const;

  /// Shows the writes that the active buffer has taken.
  void advance(BufferView active);

  /// Sets the active buffer aside for a flush, and puts `next` in its place.
  void freeze(BufferView next);

  /// Changes the layout: durably, unless a transaction is open.
  void commit(const Edit& edit);

  /// The same, for an edit that adds the frozen buffer's entries; that buffer goes in the same
  /// step.
  void commit_flush(const Edit& edit);

  /// No flush or merge may be running at any of these three calls, and both buffers must be empty
  /// at the first two. The commit leaves `log`, which must be new, as the only log.
  void begin_transaction();
  void commit_transaction(LogExtent log);
  void abort_transaction();
  bool is_in_transaction() const;

  /// Starts again from what recovery has found, after a failure. Nothing may be running.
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
  std::exception_ptr manifest_failure_
      VARVE_GUARDED_BY(commit_mutex_);  // No write follows a failed one.

  mutable Mutex mutex_;  // Never held across I/O.
  std::shared_ptr<const Version> working_ VARVE_GUARDED_BY(mutex_);
  std::shared_ptr<const Version> before_transaction_ VARVE_GUARDED_BY(mutex_);
};

}  // namespace varve::core
