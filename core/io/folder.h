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

  /// Whether a store has files that are called like this.
  static bool is_own_name(std::string_view name);

  FileSystem& files() const { return *files_; }
  const std::string& path() const { return path_; }

  std::string manifest() const;
  std::string manifest_draft() const;
  std::string log(FileNumber number) const;
  std::string component(FileNumber number) const;

  /// Throws, saying what is there instead, unless the folder holds a store.
  void require_store() const;

  /// The size of the store's files, as they are now.
  std::uint64_t bytes() const;

  /// Takes the writer's lock, or throws.
  std::unique_ptr<FileLock> lock() const;

  /// Makes the folder if it is absent and takes the lock. Throws if it holds anything other than
  /// what an interrupted `claim` or `destroy` left behind.
  std::unique_ptr<FileLock> claim() const;

  /// Removes the manifest's draft, and every log and component whose path is not in `keep`.
  void remove_leftovers(const std::set<std::string>& keep) const;

  /// Removes a file that nothing needs. If that fails it stays until the store is next opened.
  void discard(const std::string& path) const noexcept;

  /// Marks the numbered files as nobody's, so that they count as left over until `own`.
  void disown() const;
  void own() const;

  /// Removes what was written since `disown`, and the lock's file, as far as it can.
  void discard_all() const noexcept;

  /// Whether there are files of a store, but no manifest.
  bool has_orphans() const;

  /// Of the files that are there, whether or not the manifest names them. Rising.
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
