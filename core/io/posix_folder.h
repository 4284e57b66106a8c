#pragma once

#include <sys/stat.h>

#include <memory>
#include <string>
#include <string_view>

#include "core/base/mutex.h"
#include "core/io/file_system.h"

// What keeps a store tied to the folder that it opened: a descriptor of the folder, through which
// every name is resolved, and the writer's lock, which is checked before every change.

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

/// The folder that a path named when it was first found, whatever it is called later. Paths given
/// to it are that of the folder, or of a file in it. Safe to share between threads.
class PosixFolder {
 public:
  explicit PosixFolder(std::string path) : path_(std::move(path)) {}

  const std::string& path() const { return path_; }

  /// Relative to the folder's descriptor.
  std::string name_of(const std::string& path) const;

  /// Null while the path names no folder. Throws after `close`.
  std::shared_ptr<const Descriptor> find();

  /// Throws where `find` gives null.
  std::shared_ptr<const Descriptor> descriptor();

  Descriptor open(const std::string& path, int flags);

  /// Null if another holds the lock. A forked child does not inherit it.
  std::unique_ptr<FileLock> try_lock(const std::string& path);

  /// Throws `FinalError` if a lock is held and its file is no longer in the folder. The store has
  /// then been deleted, and the files that are there may be another's.
  void check_lock();

  void close();

 private:
  class Lock;

  /// Of a lock that is held, and whose descriptor keeps the inode from being used again.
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
