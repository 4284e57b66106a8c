#include "core/io/posix_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <pthread.h>
#include <sys/file.h>
#include <unistd.h>

#include <cassert>
#include <cerrno>
#include <new>
#include <set>
#include <system_error>
#include <utility>

namespace varve::core {
namespace {

/// Opens a file on a descriptor above 2. In a process that has closed its standard streams, a file
/// could otherwise get one of their descriptors, and receive whatever the process prints.
int open_above_standard_streams(int parent, const std::string& name, const std::string& path,
                                int flags) {
  const int number = ::openat(parent, name.c_str(), flags | O_CLOEXEC, 0666);
  if (number < 0) throw_system_error("open", path, errno);
  if (number > STDERR_FILENO) return number;
  const int higher = ::fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const int error = errno;
  ::close(number);
  if (higher < 0) throw_system_error("open", path, error);
  return higher;
}

/// The lock files that this process has open. A forked child closes its copies at once, since a
/// `flock` lasts while any copy is open, and the child may outlive a parent that is killed.
struct OpenLocks {
  Mutex mutex;
  std::set<Descriptor*> files VARVE_GUARDED_BY(mutex);

  /// Never destroyed, since a store may be closed after this file's statics are.
  static OpenLocks& all() {
    static auto* const locks = new OpenLocks;
    return *locks;
  }

  static void close_in_children() {
    [[maybe_unused]] static const bool is_registered = [] {
      if (::pthread_atfork(before_fork, after_fork, after_fork_in_child) != 0)
        throw std::bad_alloc();
      return true;
    }();
  }

  static void before_fork() VARVE_THREAD_SAFETY(acquire_capability(all().mutex)) {
    all().mutex.lock();
  }
  static void after_fork() VARVE_THREAD_SAFETY(release_capability(all().mutex)) {
    all().mutex.unlock();
  }

  static void after_fork_in_child() VARVE_THREAD_SAFETY(release_capability(all().mutex)) {
    for (Descriptor* const file : all().files) file->close();
    after_fork();
  }
};

}  // namespace

void throw_system_error(std::string_view action, const std::string& path, int number) {
  throw Error(
      number == ENOENT ? ErrorCode::not_found : ErrorCode::io,
      fmt::format("cannot {} {}: {}", action, path, std::generic_category().message(number)));
}

Descriptor::Descriptor(int parent, const std::string& name, std::string path, int flags)
    : path_(std::move(path)), number_(open_above_standard_streams(parent, name, path_, flags)) {}

struct stat Descriptor::status() const {
  struct stat result = {};
  if (::fstat(number_, &result) != 0) throw_system_error("examine", path_, errno);
  return result;
}

void Descriptor::close() noexcept {
  if (number_ >= 0) ::close(std::exchange(number_, -1));
}

/// flock, unlike fcntl, also keeps out a second opening by the same process.
class PosixFolder::Lock final : public FileLock {
 public:
  /// The caller holds the mutex of `OpenLocks`, so that no fork comes before the file is listed.
  Lock(PosixFolder& folder, const std::string& path)
      : file_(folder.open(path, O_RDWR | O_CREAT)),
        identity_(
            std::make_shared<LockedFile>(LockedFile{folder.name_of(path), file_.status().st_ino})) {
    OpenLocks::all().mutex.assume_held();
    OpenLocks::all().files.insert(&file_);
  }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;

  /// Closing alone would not unlock while a child that has just been forked has its copy.
  ~Lock() override {
    const MutexLock lock(OpenLocks::all().mutex);
    OpenLocks::all().files.erase(&file_);
    if (file_.number() >= 0) ::flock(file_.number(), LOCK_UN);
  }

  bool acquire() {
    if (::flock(file_.number(), LOCK_EX | LOCK_NB) == 0) return true;
    if (errno != EWOULDBLOCK) throw_system_error("lock", file_.path(), errno);
    return false;
  }

  const std::shared_ptr<const LockedFile>& identity() const { return identity_; }

 private:
  Descriptor file_;
  std::shared_ptr<const LockedFile> identity_;
};

std::string PosixFolder::name_of(const std::string& path) const {
  assert(path.starts_with(path_));
  return path.size() == path_.size() ? "." : path.substr(path_.size() + 1);
}

std::shared_ptr<const Descriptor> PosixFolder::find() {
  const MutexLock lock(mutex_);
  if (is_closed_) throw Error(ErrorCode::closed, fmt::format("{} has been closed", path_));
  if (descriptor_) return descriptor_;
  struct stat status = {};
  if (::stat(path_.c_str(), &status) != 0) {
    if (errno != ENOENT && errno != ENOTDIR) throw_system_error("examine", path_, errno);
  } else if (S_ISDIR(status.st_mode)) {
    // O_PATH needs no permission to list the folder.
    descriptor_ = std::make_shared<Descriptor>(AT_FDCWD, path_, path_, O_PATH | O_DIRECTORY);
  }
  return descriptor_;
}

std::shared_ptr<const Descriptor> PosixFolder::descriptor() {
  std::shared_ptr<const Descriptor> found = find();
  if (!found) throw_system_error("open", path_, ENOENT);
  return found;
}

Descriptor PosixFolder::open(const std::string& path, int flags) {
  return {descriptor()->number(), name_of(path), path, flags};
}

std::unique_ptr<FileLock> PosixFolder::try_lock(const std::string& path) {
  OpenLocks::close_in_children();
  MutexLock no_fork(OpenLocks::all().mutex);
  auto held = std::make_unique<Lock>(*this, path);
  no_fork.unlock();
  if (!held->acquire()) return nullptr;
  const MutexLock lock(mutex_);
  locked_ = held->identity();
  return held;
}

void PosixFolder::check_lock() {
  MutexLock lock(mutex_);
  const std::shared_ptr<const LockedFile> locked = locked_.lock();
  lock.unlock();
  if (!locked) return;
  struct stat status = {};
  const std::shared_ptr<const Descriptor> folder = descriptor();
  const bool is_there = ::fstatat(folder->number(), locked->name.c_str(), &status, 0) == 0;
  if (!is_there && errno != ENOENT) throw_system_error("examine", path_, errno);
  if (is_there && status.st_ino == locked->inode) return;
  throw FinalError(fmt::format("{} was deleted or replaced while it was open", path_));
}

void PosixFolder::close() {
  const MutexLock lock(mutex_);
  descriptor_.reset();
  is_closed_ = true;
}

}  // namespace varve::core
