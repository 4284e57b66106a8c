#include <dirent.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>
#include <utility>

#include "core/io/file_system.h"
#include "core/io/posix_folder.h"

namespace varve::core {
namespace {

/// Writeback starts after this many bytes, so that the disk works while we do and a later sync has
/// little left to wait for.
constexpr off_t writeback_bytes = off_t{2} << 20;

[[noreturn]] void fail(std::string_view action, const std::string& path) {
  throw_system_error(action, path, errno);
}

[[noreturn]] void fail_to_sync(const std::string& path) {
  throw FinalError(fmt::format("cannot sync {}: {}", path, std::generic_category().message(errno)));
}

/// Some file systems have no sync for folders, and keep names durable by other means.
void sync_names(const Descriptor& folder) {
  if (::fsync(folder.number()) != 0 && errno != EINVAL && errno != ENOTSUP)
    fail_to_sync(folder.path());
}

class PosixWritableFile final : public WritableFile {
 public:
  PosixWritableFile(std::shared_ptr<PosixFolder> folder, const std::string& path)
      : folder_(std::move(folder)),
        file_(folder_->open(path, O_WRONLY | O_CREAT | O_APPEND)),
        size_(file_.status().st_size),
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
    if (::fdatasync(file_.number()) != 0) fail_to_sync(file_.path());
    folder_->check_lock();  // Bytes in a deleted file survive nothing.
  }

 private:
  void start_writeback() {
    const off_t end = size_ - size_ % writeback_bytes;
    if (end <= written_back_) return;
    // Only a hint: the next sync reports any error.
    ::sync_file_range(file_.number(), written_back_, end - written_back_, SYNC_FILE_RANGE_WRITE);
    written_back_ = end;
  }

  std::shared_ptr<PosixFolder> folder_;
  Descriptor file_;
  off_t size_;
  off_t written_back_;
};

class PosixMappedFile final : public MappedFile {
 public:
  explicit PosixMappedFile(const Descriptor& file)
      : size_(static_cast<std::size_t>(file.status().st_size)) {
    if (size_ == 0) return;
    address_ = ::mmap(nullptr, size_, PROT_READ, MAP_SHARED, file.number(), 0);
    if (address_ == MAP_FAILED) fail("map", file.path());
  }
  PosixMappedFile(const PosixMappedFile&) = delete;
  PosixMappedFile& operator=(const PosixMappedFile&) = delete;
  ~PosixMappedFile() override {
    if (size_ != 0) ::munmap(address_, size_);
  }

  std::string_view bytes() const override { return {static_cast<const char*>(address_), size_}; }

  /// A fault on a page that is already being read triggers no readahead.
  void request(std::uint64_t offset, std::uint64_t size) const override {
    ::madvise(static_cast<char*>(address_) + offset, size, MADV_WILLNEED);
  }

  void release(std::uint64_t offset, std::uint64_t size) const override {
    ::madvise(static_cast<char*>(address_) + offset, size, MADV_DONTNEED);
  }

 private:
  void* address_ = nullptr;
  std::size_t size_;
};

class PosixFileSystem final : public FileSystem {
 public:
  explicit PosixFileSystem(std::string folder)
      : folder_(std::make_shared<PosixFolder>(std::move(folder))) {}

  std::unique_ptr<WritableFile> open_for_append(const std::string& path) override {
    folder_->check_lock();
    return std::make_unique<PosixWritableFile>(folder_, path);
  }

  std::unique_ptr<const MappedFile> map(const std::string& path) override {
    return std::make_unique<PosixMappedFile>(folder_->open(path, O_RDONLY));
  }

  void rename(const std::string& from, const std::string& to) override {
    folder_->check_lock();
    const std::shared_ptr<const Descriptor> folder = folder_->descriptor();
    if (::renameat(folder->number(), folder_->name_of(from).c_str(), folder->number(),
                   folder_->name_of(to).c_str()) != 0)
      fail("rename", from);
  }

  void remove(const std::string& path) override {
    folder_->check_lock();
    if (::unlinkat(folder_->descriptor()->number(), folder_->name_of(path).c_str(), 0) != 0)
      fail("remove", path);
  }

  std::unique_ptr<FileLock> try_lock(const std::string& path) override {
    return folder_->try_lock(path);
  }

  PathKind kind_of(const std::string& path) override {
    const std::shared_ptr<const Descriptor> folder = folder_->find();
    struct stat status = {};
    if ((folder ? ::fstatat(folder->number(), folder_->name_of(path).c_str(), &status, 0)
                : ::stat(path.c_str(), &status)) == 0) {
      return S_ISDIR(status.st_mode) ? PathKind::folder : PathKind::file;
    }
    if (errno != ENOENT && errno != ENOTDIR) fail("examine", path);
    return PathKind::absent;
  }

  std::uint64_t size_of(const std::string& path) override {
    return static_cast<std::uint64_t>(folder_->open(path, O_RDONLY).status().st_size);
  }

  void create_folder(const std::string& path) override {
    if (::mkdir(path.c_str(), 0777) != 0) fail("create the folder", path);
    if (::faccessat(folder_->descriptor()->number(), "..", R_OK, AT_EACCESS) == 0)
      return sync_names(folder_->open(path + "/..", O_RDONLY | O_DIRECTORY));
    // A parent that may be written but not read can be synced only with its whole file system.
    if (::syncfs(folder_->open(path, O_RDONLY | O_DIRECTORY).number()) != 0) fail_to_sync(path);
  }

  std::vector<std::string> list_folder(const std::string& path) override {
    dirent** found = nullptr;
    const int count = ::scandirat(folder_->descriptor()->number(), ".", &found, nullptr, nullptr);
    if (count < 0) fail("list", path);
    const auto free_all = [count](dirent** all) {
      for (int i = 0; i < count; ++i) std::free(all[i]);
      std::free(static_cast<void*>(all));
    };
    const std::unique_ptr<dirent*, decltype(free_all)> entries(found, free_all);
    std::vector<std::string> names;
    for (int i = 0; i < count; ++i) {
      const std::string_view name = found[i]->d_name;
      if (name != "." && name != "..") names.emplace_back(name);
    }
    return names;
  }

  void sync_folder(const std::string& path) override {
    folder_->check_lock();
    sync_names(folder_->open(path, O_RDONLY | O_DIRECTORY));
  }

  void close() override { folder_->close(); }

 private:
  std::shared_ptr<PosixFolder> folder_;
};

}  // namespace

std::shared_ptr<FileSystem> posix_file_system(std::string folder) {
  return std::make_shared<PosixFileSystem>(without_final_slashes(std::move(folder)));
}

}  // namespace varve::core
