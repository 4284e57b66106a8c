#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

#include "core/io/file_system.h"
#include "varve/error.h"

namespace varve::core {
namespace {

/// Writeback starts after this many bytes, so that the disk works while we do and a later sync has
/// little left to wait for.
constexpr off_t writeback_bytes = off_t{2} << 20;

[[noreturn]] void fail(std::string_view action, const std::string& path, int number = errno) {
  throw Error(
      number == ENOENT ? ErrorCode::not_found : ErrorCode::io,
      fmt::format("cannot {} {}: {}", action, path, std::generic_category().message(number)));
}

/// In a process that has closed its standard streams, a file could get one of their numbers, and
/// with it whatever the process prints.
int open_above_standard_streams(const std::string& path, int flags) {
  const int number = ::open(path.c_str(), flags | O_CLOEXEC, 0666);
  if (number < 0) fail("open", path);
  if (number > STDERR_FILENO) return number;
  const int higher = ::fcntl(number, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const int error = errno;
  ::close(number);
  if (higher < 0) fail("open", path, error);
  return higher;
}

class Descriptor {
 public:
  Descriptor(std::string path, int flags)
      : path_(std::move(path)), number_(open_above_standard_streams(path_, flags)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { ::close(number_); }

  int number() const { return number_; }
  const std::string& path() const { return path_; }

  off_t size() const {
    struct stat status = {};
    if (::fstat(number_, &status) != 0) fail("examine", path_);
    return status.st_size;
  }

 private:
  std::string path_;
  int number_;
};

class PosixWritableFile final : public WritableFile {
 public:
  explicit PosixWritableFile(const std::string& path)
      : file_(path, O_WRONLY | O_CREAT | O_APPEND),
        size_(file_.size()),
        written_back_(size_ - size_ % writeback_bytes) {}

  void append(std::string_view bytes) override {
    while (!bytes.empty()) {
      const ssize_t written = ::write(file_.number(), bytes.data(), bytes.size());
      if (written < 0 && errno == EINTR) continue;
      if (written < 0) fail("write", file_.path());
      bytes.remove_prefix(static_cast<std::size_t>(written));
      size_ += written;
    }
    start_writeback();
  }

  void sync() override {
    if (::fdatasync(file_.number()) != 0) fail("sync", file_.path());
  }

 private:
  void start_writeback() {
    const off_t end = size_ - size_ % writeback_bytes;
    if (end <= written_back_) return;
    // Only a hint: whatever goes wrong with it, the sync reports.
    ::sync_file_range(file_.number(), written_back_, end - written_back_, SYNC_FILE_RANGE_WRITE);
    written_back_ = end;
  }

  Descriptor file_;
  off_t size_;
  off_t written_back_;
};

class PosixMappedFile final : public MappedFile {
 public:
  explicit PosixMappedFile(const std::string& path) {
    const Descriptor file(path, O_RDONLY);
    size_ = static_cast<std::size_t>(file.size());
    if (size_ == 0) return;
    address_ = ::mmap(nullptr, size_, PROT_READ, MAP_SHARED, file.number(), 0);
    if (address_ == MAP_FAILED) fail("map", path);
  }
  PosixMappedFile(const PosixMappedFile&) = delete;
  PosixMappedFile& operator=(const PosixMappedFile&) = delete;
  ~PosixMappedFile() override {
    if (size_ != 0) ::munmap(address_, size_);
  }

  std::string_view bytes() const override { return {static_cast<const char*>(address_), size_}; }

  /// A fault on a page that is already on its way reads nothing else.
  void request(std::uint64_t offset, std::uint64_t size) const override {
    ::madvise(static_cast<char*>(address_) + offset, size, MADV_WILLNEED);
  }

  void release(std::uint64_t offset, std::uint64_t size) const override {
    ::madvise(static_cast<char*>(address_) + offset, size, MADV_DONTNEED);
  }

 private:
  void* address_ = nullptr;
  std::size_t size_ = 0;
};

/// flock, unlike fcntl, also keeps out a second opening by the same process.
class PosixFileLock final : public FileLock {
 public:
  explicit PosixFileLock(const std::string& path) : file_(path, O_RDWR | O_CREAT) {}

  bool acquire() {
    if (::flock(file_.number(), LOCK_EX | LOCK_NB) == 0) return true;
    if (errno != EWOULDBLOCK) fail("lock", file_.path());
    return false;
  }

 private:
  Descriptor file_;
};

class PosixFileSystem final : public FileSystem {
 public:
  std::unique_ptr<WritableFile> open_for_append(const std::string& path) override {
    return std::make_unique<PosixWritableFile>(path);
  }

  std::unique_ptr<const MappedFile> map(const std::string& path) override {
    return std::make_unique<PosixMappedFile>(path);
  }

  void rename(const std::string& from, const std::string& to) override {
    if (std::rename(from.c_str(), to.c_str()) != 0) fail("rename", from);
  }

  void remove(const std::string& path) override {
    if (::unlink(path.c_str()) != 0) fail("remove", path);
  }

  std::unique_ptr<FileLock> try_lock(const std::string& path) override {
    auto lock = std::make_unique<PosixFileLock>(path);
    return lock->acquire() ? std::move(lock) : nullptr;
  }

  PathKind kind_of(const std::string& path) override {
    struct stat status = {};
    if (::stat(path.c_str(), &status) == 0) {
      return S_ISDIR(status.st_mode) ? PathKind::folder : PathKind::file;
    }
    if (errno != ENOENT && errno != ENOTDIR) fail("examine", path);
    return PathKind::absent;
  }

  std::uint64_t size_of(const std::string& path) override {
    return static_cast<std::uint64_t>(Descriptor(path, O_RDONLY).size());
  }

  void create_folder(const std::string& path) override {
    if (::mkdir(path.c_str(), 0777) != 0) fail("create the folder", path);
    sync_folder(path + "/..");
  }

  std::vector<std::string> list_folder(const std::string& path) override {
    std::vector<std::string> names;
    try {
      for (const auto& entry : std::filesystem::directory_iterator(path)) {
        names.push_back(entry.path().filename());
      }
    } catch (const std::filesystem::filesystem_error& error) {
      fail("list", path, error.code().value());
    }
    return names;
  }

  void sync_folder(const std::string& path) override {
    const Descriptor folder(path, O_RDONLY | O_DIRECTORY);
    if (::fsync(folder.number()) != 0) fail("sync", path);
  }
};

}  // namespace

std::shared_ptr<FileSystem> posix_file_system() { return std::make_shared<PosixFileSystem>(); }

}  // namespace varve::core
