#include "tools/experiments/trials/small_files.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <unordered_map>
#include <utility>

#include "core/base/mutex.h"

namespace varve::experiments {
namespace {

/// A copy of a file, aligned for any node that is read from it.
class CopiedFile final : public core::MappedFile {
 public:
  explicit CopiedFile(std::string_view bytes)
      : lines_(bytes.size() / sizeof(Line) + 1), size_(bytes.size()) {
    std::memcpy(lines_.data(), bytes.data(), size_);
  }

  std::string_view bytes() const override {
    return {reinterpret_cast<const char*>(lines_.data()), size_};
  }

 private:
  struct alignas(64) Line {
    std::array<char, 64> bytes;
  };

  std::vector<Line> lines_;
  std::size_t size_;
};

class SmallFiles final : public core::FileSystem {
 public:
  using Path = const std::string&;

  SmallFiles(std::shared_ptr<core::FileSystem> disk, std::size_t budget)
      : disk_(std::move(disk)), room_(budget) {}

  std::unique_ptr<core::WritableFile> open_for_append(Path path) override;

  /// Appends to a file in memory and returns nothing. If the file is not there or has no room
  /// there, returns the bytes that it had, which the caller must write to the disk first.
  std::optional<std::string> append_or_give_up(Path path, std::string_view bytes) {
    const core::MutexLock lock(mutex_);
    const auto file = held_.find(path);
    if (file == held_.end() || bytes.size() > room_ ||
        file->second.size() + bytes.size() > max_small_file)
      return take(path).value_or("");
    file->second += bytes;
    room_ -= bytes.size();
    return std::nullopt;
  }

  std::unique_ptr<const core::MappedFile> map(Path path) override {
    core::MutexLock lock(mutex_);
    if (const auto file = held_.find(path); file != held_.end())
      return std::make_unique<CopiedFile>(file->second);
    lock.unlock();
    return disk_->map(path);
  }

  void rename(Path from, Path to) override {
    const core::MutexLock lock(mutex_);
    const bool replaces_held = take(to).has_value();
    auto file = held_.extract(from);
    if (!file) return disk_->rename(from, to);
    if (!replaces_held && disk_->kind_of(to) == core::PathKind::file) disk_->remove(to);
    file.key() = to;
    held_.insert(std::move(file));
  }

  void remove(Path path) override {
    core::MutexLock lock(mutex_);
    if (take(path)) return;
    lock.unlock();
    disk_->remove(path);
  }

  core::PathKind kind_of(Path path) override {
    return held_size(path) ? core::PathKind::file : disk_->kind_of(path);
  }

  std::uint64_t size_of(Path path) override {
    const std::optional<std::size_t> size = held_size(path);
    return size ? *size : disk_->size_of(path);
  }

  std::vector<std::string> list_folder(Path path) override {
    std::vector<std::string> names = disk_->list_folder(path);
    const core::MutexLock lock(mutex_);
    for (const auto& [held, bytes] : held_) names.push_back(std::filesystem::path(held).filename());
    return names;
  }

  void sync_folder(Path path) override { disk_->sync_folder(path); }
  void create_folder(Path path) override { disk_->create_folder(path); }
  std::unique_ptr<core::FileLock> try_lock(Path path) override { return disk_->try_lock(path); }
  void close() override { disk_->close(); }

  core::FileSystem& disk() { return *disk_; }

 private:
  std::optional<std::size_t> held_size(Path path) {
    const core::MutexLock lock(mutex_);
    const auto file = held_.find(path);
    return file == held_.end() ? std::nullopt : std::optional(file->second.size());
  }

  std::optional<std::string> take(Path path) VARVE_REQUIRES(mutex_) {
    auto file = held_.extract(path);
    if (!file) return std::nullopt;
    room_ += file.mapped().size();
    return std::move(file.mapped());
  }

  std::shared_ptr<core::FileSystem> disk_;
  core::Mutex mutex_;
  std::unordered_map<std::string, std::string> held_ VARVE_GUARDED_BY(mutex_);
  std::size_t room_ VARVE_GUARDED_BY(mutex_);
};

/// A file that starts in memory. It must not be renamed or removed while it is appended to.
class GrowingFile final : public core::WritableFile {
 public:
  /// `files` must outlive it.
  GrowingFile(SmallFiles& files, std::string path) : files_(files), path_(std::move(path)) {}

  void append(std::string_view bytes) override {
    if (!on_disk_) {
      const std::optional<std::string> earlier = files_.append_or_give_up(path_, bytes);
      if (!earlier) return;
      on_disk_ = files_.disk().open_for_append(path_);
      on_disk_->append(*earlier);
    }
    on_disk_->append(bytes);
  }

  void sync() override {}

 private:
  SmallFiles& files_;
  std::string path_;
  std::unique_ptr<core::WritableFile> on_disk_;
};

std::unique_ptr<core::WritableFile> SmallFiles::open_for_append(Path path) {
  if (kind_of(path) == core::PathKind::absent) {
    const core::MutexLock lock(mutex_);
    held_.try_emplace(path);
  }
  return std::make_unique<GrowingFile>(*this, path);
}

}  // namespace

std::shared_ptr<core::FileSystem> with_small_files_in_memory(std::shared_ptr<core::FileSystem> disk,
                                                             std::size_t budget) {
  return std::make_shared<SmallFiles>(std::move(disk), budget);
}

}  // namespace varve::experiments
