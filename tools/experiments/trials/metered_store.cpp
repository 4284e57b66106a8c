#include "tools/experiments/trials/metered_store.h"

#include <algorithm>

#include "spatial/schema/schema.h"
#include "spatial/write/engine_access.h"

namespace varve::experiments {
namespace {

class MeteredFile final : public core::WritableFile {
 public:
  MeteredFile(std::unique_ptr<core::WritableFile> file, Syncs syncs,
              std::shared_ptr<DiskMeter> meter)
      : file_(std::move(file)), syncs_(syncs), meter_(std::move(meter)) {}

  void append(std::string_view bytes) override {
    file_->append(bytes);
    meter_->add(bytes.size());
  }

  void sync() override {
    if (syncs_ == Syncs::made) file_->sync();
  }

 private:
  std::unique_ptr<core::WritableFile> file_;
  Syncs syncs_;
  std::shared_ptr<DiskMeter> meter_;
};

class MeteredFiles final : public core::FileSystem {
 public:
  using Path = const std::string&;

  MeteredFiles(std::shared_ptr<core::FileSystem> files, Syncs syncs,
               std::shared_ptr<DiskMeter> meter)
      : files_(std::move(files)), syncs_(syncs), meter_(std::move(meter)) {}

  std::unique_ptr<core::WritableFile> open_for_append(Path path) override {
    if (kind_of(path) == core::PathKind::absent) meter_->add_file();
    return std::make_unique<MeteredFile>(files_->open_for_append(path), syncs_, meter_);
  }

  void rename(Path from, Path to) override {
    const std::uint64_t replaced = bytes_at(to);
    // Some file systems write a file out when it is renamed over another, which amounts to a sync.
    if (syncs_ == Syncs::skipped && replaced > 0) files_->remove(to);
    files_->rename(from, to);
    meter_->subtract(replaced);
  }

  void remove(Path path) override {
    const std::uint64_t bytes = bytes_at(path);
    files_->remove(path);
    meter_->subtract(bytes);
  }

  void sync_folder(Path path) override {
    if (syncs_ == Syncs::made) files_->sync_folder(path);
  }

  std::unique_ptr<const core::MappedFile> map(Path path) override { return files_->map(path); }
  std::unique_ptr<core::FileLock> try_lock(Path path) override { return files_->try_lock(path); }
  core::PathKind kind_of(Path path) override { return files_->kind_of(path); }
  std::uint64_t size_of(Path path) override { return files_->size_of(path); }
  void create_folder(Path path) override { files_->create_folder(path); }
  std::vector<std::string> list_folder(Path path) override { return files_->list_folder(path); }
  void close() override { files_->close(); }

 private:
  std::uint64_t bytes_at(Path path) {
    return kind_of(path) == core::PathKind::file ? size_of(path) : 0;
  }

  std::shared_ptr<core::FileSystem> files_;
  Syncs syncs_;
  std::shared_ptr<DiskMeter> meter_;
};

}  // namespace

void DiskMeter::add_file() {
  const core::MutexLock lock(mutex_);
  ++use_.files;
}

void DiskMeter::add(std::uint64_t bytes) {
  const core::MutexLock lock(mutex_);
  use_.bytes += bytes;
  use_.peak = std::max(use_.peak, use_.bytes);
}

void DiskMeter::subtract(std::uint64_t bytes) {
  const core::MutexLock lock(mutex_);
  use_.bytes -= std::min(use_.bytes, bytes);
  use_.transient = std::max(use_.transient, use_.peak - use_.bytes);
}

DiskUse DiskMeter::use() const {
  const core::MutexLock lock(mutex_);
  return use_;
}

Database create_metered(const std::filesystem::path& folder, const Options& options, Syncs syncs,
                        std::shared_ptr<DiskMeter> meter) {
  return spatial::database_of(core::Engine::create(
      {metered(core::posix_file_system(folder), syncs, std::move(meter)), folder},
      spatial::Schema(options).new_layout(), spatial::kind_of));
}

std::shared_ptr<core::FileSystem> metered(std::shared_ptr<core::FileSystem> files, Syncs syncs,
                                          std::shared_ptr<DiskMeter> meter) {
  return std::make_shared<MeteredFiles>(std::move(files), syncs, std::move(meter));
}

}  // namespace varve::experiments
