#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <string_view>

#include "core/io/file_system.h"

namespace varve::core {

/// Logs and components draw on one sequence of numbers.
using FileNumber = std::uint64_t;

/// The folder of a store: it knows what the files are called, and which files are ours.
class Folder {
 public:
  Folder(std::shared_ptr<FileSystem> files, std::string path);

  /// Whether `name` is a file name that a store uses.
  static bool is_own_name(std::string_view name);

  FileSystem& files() const { return *files_; }
  const std::string& path() const { return path_; }

  std::string manifest() const;
  std::string manifest_draft() const;
  std::string log(FileNumber number) const;
  std::string component(FileNumber number) const;

  /// Throws `not_found` unless the folder holds a store. The message says what is there instead.
  void require_store() const;

  /// The size of the store's files, as they are now.
  std::uint64_t bytes() const;

  /// Takes the writer's lock. Throws `locked` if another writer holds it.
  std::unique_ptr<FileLock> lock() const;

  /// Prepares the folder for a new store: creates it if it is absent, and takes the lock. Throws
  /// `already_exists` if it holds anything other than the leftovers of an interrupted creation or
  /// `destroy`.
  std::unique_ptr<FileLock> claim() const;

  /// Removes the manifest's draft, and every log and component whose path is not in `keep`.
  void remove_leftovers(const std::set<std::string>& keep) const;

  /// Removes an obsolete file, and ignores failure: the next writer to open the store removes it.
  void discard(const std::string& path) const noexcept;

  /// `disown` writes a marker file which says that the logs and components here belong to no store,
  /// so that `claim` may delete them after a crash. `own` removes the marker.
  void disown() const;
  void own() const;

  /// Removes the files written since `disown`, and the lock file. Ignores failures.
  void discard_all() const noexcept;

  /// Whether the folder has logs or components but has lost its manifest. Files marked by `disown`
  /// do not count.
  bool has_orphans() const;

  /// The numbers of the files in the folder, ascending, whether or not the manifest names them.
  std::vector<FileNumber> numbers_of_logs() const;
  std::vector<FileNumber> numbers_of_components() const;

  /// Removes every file of the store.
  void destroy() const;

 private:
  std::string join(std::string_view name) const;
  void require_vacant() const;
  std::vector<FileNumber> numbers_of(std::string_view suffix) const;

  std::shared_ptr<FileSystem> files_;
  std::string path_;
};

}  // namespace varve::core
