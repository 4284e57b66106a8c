#include "tests/support/memory_file_system.h"

#include <random>
#include <utility>

#include "spatial/schema/schema.h"
#include "spatial/write/engine_access.h"

namespace varve::test {
namespace {

[[noreturn]] void throw_injected(const std::string& path) {
  throw Error(ErrorCode::io, "cannot use " + path + ": injected fault");
}

class Copy final : public core::MappedFile {
 public:
  Copy(std::string_view bytes, std::shared_ptr<std::atomic<std::uint64_t>> requested)
      : words_(bytes.size() / 8 + 1), size_(bytes.size()), requested_(std::move(requested)) {
    bytes.copy(reinterpret_cast<char*>(words_.data()), size_);
  }

  std::string_view bytes() const override {
    return {reinterpret_cast<const char*>(words_.data()), size_};
  }

  void request(std::uint64_t /*offset*/, std::uint64_t size) const override { *requested_ += size; }

 private:
  std::vector<std::uint64_t> words_;  // Aligned, as a mapping is.
  std::size_t size_;
  std::shared_ptr<std::atomic<std::uint64_t>> requested_;
};

struct Lock final : core::FileLock {
  std::shared_ptr<int> token = std::make_shared<int>();
};

}  // namespace

class MemoryFileSystem::Writer final : public core::WritableFile {
 public:
  Writer(MemoryFileSystem& files, std::string path)
      : files_(files), path_(std::move(path)), file_(files.file_at(path_)) {}

  void append(std::string_view bytes) override {
    const std::scoped_lock lock(files_.mutex_);
    const bool fails = files_.next_call_fails("append");
    file_->bytes += fails ? bytes.substr(0, bytes.size() / 2) : bytes;
    if (fails) throw_injected(path_);
  }

  void sync() override {
    const std::scoped_lock lock(files_.mutex_);
    files_.begin_call("sync", path_);
    ++files_.syncs_;
    if (!files_.unsynced_suffix_ || !path_.ends_with(*files_.unsynced_suffix_))
      file_->synced = file_->bytes.size();
  }

 private:
  MemoryFileSystem& files_;
  std::string path_;
  std::shared_ptr<File> file_;
};

void MemoryFileSystem::fail_at(std::uint64_t call, Fault fault) {
  const std::scoped_lock lock(mutex_);
  failing_call_ = calls_ + call;
  fault_ = fault;
}

void MemoryFileSystem::heal() {
  const std::scoped_lock lock(mutex_);
  failing_call_.reset();
}

std::string MemoryFileSystem::failed_call() const {
  const std::scoped_lock lock(mutex_);
  return failed_call_;
}

void MemoryFileSystem::ignore_syncs_of(std::string suffix) { unsynced_suffix_ = std::move(suffix); }

std::uint64_t MemoryFileSystem::syncs() const {
  const std::scoped_lock lock(mutex_);
  return syncs_;
}

bool MemoryFileSystem::next_call_fails(std::string_view call) {
  const std::uint64_t number = calls_++;
  if (!failing_call_ || number < *failing_call_) return false;
  if (fault_ == Fault::one_call && number > *failing_call_) return false;
  if (fault_ == Fault::full_disk && call != "append" && call != "open" && call != "rename")
    return false;
  if (failed_call_.empty()) failed_call_ = call;
  return true;
}

void MemoryFileSystem::begin_call(std::string_view call, const std::string& path) {
  if (!next_call_fails(call)) return;
  if (call == "sync") throw core::FinalError("cannot sync " + path + ": injected fault");
  throw_injected(path);
}

const std::shared_ptr<MemoryFileSystem::File>& MemoryFileSystem::file_at(
    const std::string& path) const {
  const auto found = names_.find(path);
  if (found == names_.end()) throw Error(ErrorCode::not_found, "cannot open " + path);
  return found->second;
}

std::shared_ptr<MemoryFileSystem> MemoryFileSystem::after_power_cut(std::uint64_t seed) const {
  const std::scoped_lock lock(mutex_);
  std::mt19937_64 random(seed);
  Names every_name = names_;
  every_name.insert(synced_names_.begin(), synced_names_.end());
  auto result = std::make_shared<MemoryFileSystem>();
  for (const auto& [path, unused] : every_name) {
    const Names& names = random() % 2 == 0 ? names_ : synced_names_;
    if (!names.contains(path)) continue;
    const auto& [bytes, synced] = *names.at(path);
    std::string kept = bytes.substr(0, synced + random() % (bytes.size() - synced + 1));
    if (kept.size() > synced && random() % 2 == 0)
      kept[synced + random() % (kept.size() - synced)] ^= 0x55;
    if (kept.size() > synced && random() % 3 == 0) {
      const std::size_t hole = random() % (kept.size() - synced);
      kept.replace(synced, hole, hole, '\0');
    }
    result->overwrite(path, std::move(kept));
  }
  return result;
}

std::shared_ptr<MemoryFileSystem> MemoryFileSystem::after_kill() const {
  const std::scoped_lock lock(mutex_);
  auto result = std::make_shared<MemoryFileSystem>();
  std::map<const File*, std::shared_ptr<File>> copies;
  const auto copy = [&](const Names& names) {
    Names copied;
    for (const auto& [path, file] : names) {
      copied[path] = copies.try_emplace(file.get(), std::make_shared<File>(*file)).first->second;
    }
    return copied;
  };
  result->names_ = copy(names_);
  result->synced_names_ = copy(synced_names_);
  return result;
}

void MemoryFileSystem::overwrite(const std::string& path, std::string bytes) {
  const std::scoped_lock lock(mutex_);
  const std::size_t size = bytes.size();
  names_[path] = synced_names_[path] = std::make_shared<File>(File{std::move(bytes), size});
}

std::unique_ptr<core::WritableFile> MemoryFileSystem::open_for_append(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("open", path);
  names_.try_emplace(path, std::make_shared<File>());
  return std::make_unique<Writer>(*this, path);
}

std::unique_ptr<const core::MappedFile> MemoryFileSystem::map(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("map", path);
  return std::make_unique<Copy>(file_at(path)->bytes, requested_bytes_);
}

void MemoryFileSystem::rename(const std::string& from, const std::string& to) {
  const std::scoped_lock lock(mutex_);
  begin_call("rename", from);
  names_[to] = file_at(from);
  names_.erase(from);
}

void MemoryFileSystem::remove(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("remove", path);
  names_.erase(path);
}

std::unique_ptr<core::FileLock> MemoryFileSystem::try_lock(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("lock", path);
  if (!lock_holder_.expired()) return nullptr;
  auto held = std::make_unique<Lock>();
  lock_holder_ = held->token;
  return held;
}

core::PathKind MemoryFileSystem::kind_of(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("examine", path);
  if (path == folder) return core::PathKind::folder;
  return names_.contains(path) ? core::PathKind::file : core::PathKind::absent;
}

std::uint64_t MemoryFileSystem::size_of(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("examine", path);
  return file_at(path)->bytes.size();
}

void MemoryFileSystem::create_folder(const std::string& path) {
  throw Error(ErrorCode::io, "cannot create " + path + ": there is only one folder");
}

std::vector<std::string> MemoryFileSystem::list_folder(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("list", path);
  std::vector<std::string> names;
  names.reserve(names_.size());
  for (const auto& [name, file] : names_) names.push_back(name.substr(path.size() + 1));
  return names;
}

void MemoryFileSystem::sync_folder(const std::string& path) {
  const std::scoped_lock lock(mutex_);
  begin_call("sync", path);
  synced_names_ = names_;
}

std::shared_ptr<MemoryFileSystem> copy_in_memory(const std::map<std::string, std::string>& files) {
  auto copy = std::make_shared<MemoryFileSystem>();
  for (const auto& [name, bytes] : files) copy->overwrite("store/" + name, bytes);
  return copy;
}

Database create_in(const std::shared_ptr<MemoryFileSystem>& files, const Options& options) {
  return spatial::database_of(core::Engine::create(
      {files, MemoryFileSystem::folder}, spatial::Schema(options).new_layout(), spatial::kind_of));
}

Database create_version_1_in(const std::shared_ptr<MemoryFileSystem>& files,
                             const Options& options) {
  const core::Folder folder(files, MemoryFileSystem::folder);
  core::Layout empty = spatial::Schema(options).new_layout();
  empty.format = {.version = 1};
  empty.logs = {core::LogWriter::create(folder, 1, empty.format)->sync()};
  core::write_manifest(folder, empty, 2);
  return open_in(files);
}

Database open_in(const std::shared_ptr<MemoryFileSystem>& files) {
  return spatial::database_of(
      core::Engine::open({files, MemoryFileSystem::folder}, spatial::kind_of));
}

Database open_read_only_in(const std::shared_ptr<MemoryFileSystem>& files) {
  return spatial::database_of(
      core::Engine::open_read_only({files, MemoryFileSystem::folder}, spatial::kind_of));
}

}  // namespace varve::test
