#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>

#include "core/io/file_system.h"
#include "varve/database.h"

namespace varve::test {

/// One folder in memory, whose calls can fail and whose power can be cut.
class MemoryFileSystem final : public core::FileSystem {
 public:
  /// The path of the folder.
  static constexpr const char* folder = "store";

  enum class Fault : std::uint8_t {
    one_call,   ///< That call fails, having done a part of its work.
    power_cut,  ///< That call and all later ones fail.
    full_disk,  ///< From that call on, those fail that need room.
  };

  /// Counts all calls from now on, from zero.
  void fail_at(std::uint64_t call, Fault fault);
  void heal();

  /// The name of the first call that has failed; empty if none has.
  std::string failed_call() const;
  bool has_failed() const { return !failed_call().empty(); }

  /// Makes syncs of the files whose path ends like this do nothing.
  void ignore_syncs_of(std::string suffix);

  /// The folder as it might be after a power cut. Of what was not synced, any part may be lost,
  /// garbled or left as zeros before later parts, and any name may be as it was.
  std::shared_ptr<MemoryFileSystem> after_power_cut(std::uint64_t seed) const;

  /// The folder as it is after the death of the process.
  std::shared_ptr<MemoryFileSystem> after_kill() const;

  /// Replaces the bytes of a file, durably.
  void overwrite(const std::string& path, std::string bytes);

  std::uint64_t syncs() const;

  /// How many bytes of its mapped files have been asked for ahead of their reading.
  std::uint64_t requested_bytes() const { return *requested_bytes_; }

  std::unique_ptr<core::WritableFile> open_for_append(const std::string& path) override;
  std::unique_ptr<const core::MappedFile> map(const std::string& path) override;
  void rename(const std::string& from, const std::string& to) override;
  void remove(const std::string& path) override;
  std::unique_ptr<core::FileLock> try_lock(const std::string& path) override;
  core::PathKind kind_of(const std::string& path) override;
  std::uint64_t size_of(const std::string& path) override;
  void create_folder(const std::string& path) override;
  std::vector<std::string> list_folder(const std::string& path) override;
  void sync_folder(const std::string& path) override;

 private:
  struct File {
    std::string bytes;
    std::size_t synced = 0;
  };
  using Names = std::map<std::string, std::shared_ptr<File>>;
  class Writer;

  // These need the lock.
  bool next_call_fails(std::string_view call);
  void begin_call(std::string_view call, const std::string& path);
  const std::shared_ptr<File>& file_at(const std::string& path) const;

  mutable std::mutex mutex_;
  Names names_;
  Names synced_names_;
  std::weak_ptr<int> lock_holder_;
  std::uint64_t calls_ = 0;
  std::uint64_t syncs_ = 0;
  std::shared_ptr<std::atomic<std::uint64_t>> requested_bytes_ =
      std::make_shared<std::atomic<std::uint64_t>>();
  std::optional<std::uint64_t> failing_call_;
  std::string failed_call_;
  Fault fault_ = Fault::one_call;
  std::optional<std::string> unsynced_suffix_;
};

/// A folder with these files, by name, all synced.
std::shared_ptr<MemoryFileSystem> copy_in_memory(const std::map<std::string, std::string>& files);

Database create_in(const std::shared_ptr<MemoryFileSystem>& files, const Options& options = {});
Database create_version_1_in(const std::shared_ptr<MemoryFileSystem>& files,
                             const Options& options);
Database open_in(const std::shared_ptr<MemoryFileSystem>& files);
Database open_read_only_in(const std::shared_ptr<MemoryFileSystem>& files);

}  // namespace varve::test
