#pragma once

#include <sys/stat.h>

#include <memory>
#include <string>
#include <string_view>

#include "core/base/mutex.h"
#include "core/io/file_system.h"

// Two things tie a store to the folder that it opened: a descriptor of the folder, through which
// every name is resolved, and the writer's lock file, which is checked before every change.

namespace varve::core {

/// Throws the error for a failed system call: "cannot ACTION PATH: CAUSE".
[[noreturn]] void throw_system_error(std::string_view action, const std::string& path, int number);

/// An open file or folder.
class Descriptor {
 public:
  /// Opens `name`, relative to the descriptor `parent`. Errors call it `path`.
  Descriptor(int parent, const std::string& name, std::string path, int flags);
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(); }

  int number() const { return number_; }
  const std::string& path() const { return path_; }
  struct stat status() const;

  void close() noexcept;

 private:
  std::string path_;
  int number_;
};

/// A handle on the folder that `path` named when it was first opened, even if the folder is renamed
/// later. Calls take the original path of the folder, or of a file in it. Safe to share between
/// threads.
class PosixFolder {
 public:
  explicit PosixFolder(std::string path) : path_(std::move(path)) {}

  const std::string& path() const { return path_; }

  /// Returns `path` relative to the folder's descriptor.
  std::string name_of(const std::string& path) const;

  /// Returns the folder's descriptor, opening it on first use, or null while the path names no
  /// folder. Throws `closed` after `close`.
  std::shared_ptr<const Descriptor> find();

  /// Like `find`, but throws `not_found` instead of returning null.
  std::shared_ptr<const Descriptor> descriptor();

  Descriptor open(const std::string& path, int flags);

  /// Returns null if the lock is already held. A forked child does not inherit the lock.
  std::unique_ptr<FileLock> try_lock(const std::string& path);

  /// Throws `FinalError` if this object holds a lock whose file is no longer in the folder. The
  /// store has then been deleted, and any files in the folder may belong to another store.
  void check_lock();

  void close();

 private:
  class Lock;

  /// Identifies the file of a held lock. The lock's open descriptor keeps the inode number from
  /// being reused.
  struct LockedFile {
    std::string name;
    ino_t inode = 0;
  };

  std::string path_;

  Mutex mutex_;
  std::shared_ptr<const Descriptor> descriptor_ VARVE_GUARDED_BY(mutex_);
  std::weak_ptr<const LockedFile> locked_ VARVE_GUARDED_BY(mutex_);
  bool is_closed_ VARVE_GUARDED_BY(mutex_) = false;
};

}  // namespace varve::core
