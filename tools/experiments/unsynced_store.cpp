#include "tools/experiments/unsynced_store.h"

#include "spatial/access.h"
#include "spatial/schema.h"

namespace varve::experiments {
namespace {

class UnsyncedFile final : public core::WritableFile {
 public:
  explicit UnsyncedFile(std::unique_ptr<core::WritableFile> file) : file_(std::move(file)) {}

  void append(std::string_view bytes) override { file_->append(bytes); }
  void sync() override {}

 private:
  std::unique_ptr<core::WritableFile> file_;
};

class UnsyncedFiles final : public core::FileSystem {
 public:
  using Path = const std::string&;

  std::unique_ptr<core::WritableFile> open_for_append(Path path) override {
    return std::make_unique<UnsyncedFile>(files_->open_for_append(path));
  }

  /// Some file systems write a file out when it replaces another, which is a sync by another name.
  void rename(Path from, Path to) override {
    if (kind_of(to) == core::PathKind::file) remove(to);
    files_->rename(from, to);
  }

  void sync_folder(Path /*path*/) override {}

  std::unique_ptr<const core::MappedFile> map(Path path) override { return files_->map(path); }
  void remove(Path path) override { files_->remove(path); }
  std::unique_ptr<core::FileLock> try_lock(Path path) override { return files_->try_lock(path); }
  core::PathKind kind_of(Path path) override { return files_->kind_of(path); }
  std::uint64_t size_of(Path path) override { return files_->size_of(path); }
  void create_folder(Path path) override { files_->create_folder(path); }
  std::vector<std::string> list_folder(Path path) override { return files_->list_folder(path); }

 private:
  std::shared_ptr<core::FileSystem> files_ = core::posix_file_system();
};

}  // namespace

Database create_unsynced(const std::filesystem::path& folder, const Options& options) {
  return detail::Access::database(core::Engine::create({std::make_shared<UnsyncedFiles>(), folder},
                                                       spatial::Schema(options).new_layout()));
}

}  // namespace varve::experiments
