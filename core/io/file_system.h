#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "varve/error.h"

namespace varve::core {

/// A failure after which nobody knows what is on disk, so that trying again proves nothing: a sync
/// has failed, or the store's files have been deleted.
class FinalError : public Error {
 public:
  explicit FinalError(const std::string& message) : Error(ErrorCode::io, message) {}
};

/// A file that only grows. One thread may `sync` while another appends.
class WritableFile {
 public:
  virtual ~WritableFile() = default;

  /// Once this returns, the bytes survive the process.
  virtual void append(std::string_view bytes) = 0;

  /// Once this returns, the bytes appended before the call survive a power cut.
  virtual void sync() = 0;
};

/// The bytes that a file had when it was mapped. They stay readable after the file is removed, and
/// take no descriptor.
class MappedFile {
 public:
  virtual ~MappedFile() = default;

  virtual std::string_view bytes() const = 0;

  /// A hint that these whole pages, and not those around them, will soon be read.
  virtual void request(std::uint64_t /*offset*/, std::uint64_t /*size*/) const {}

  /// A hint that these whole pages need not stay in the memory of the process. They stay readable.
  virtual void release(std::uint64_t /*offset*/, std::uint64_t /*size*/) const {}
};

/// Held until it is destroyed or its process dies.
class FileLock {
 public:
  virtual ~FileLock() = default;
};

enum class PathKind { absent, file, folder };

/// The engine's one way to the operating system. Each serves one folder, and takes the path of that
/// folder or of a file in it. Safe to share between threads.
///
/// Failures throw `Error`: `not_found` for a missing path, otherwise `io`. A failed sync throws
/// `FinalError`. Creating, renaming and removing survive a power cut only after `sync_folder`.
class FileSystem {
 public:
  virtual ~FileSystem() = default;

  /// Opens a file for appending, and creates it if it is absent.
  virtual std::unique_ptr<WritableFile> open_for_append(const std::string& path) = 0;
  virtual std::unique_ptr<const MappedFile> map(const std::string& path) = 0;

  /// Replaces `to`, if there is one, in a single step.
  virtual void rename(const std::string& from, const std::string& to) = 0;
  virtual void remove(const std::string& path) = 0;

  /// Creates the file if it is absent. Null if it is locked already, by this process or another.
  virtual std::unique_ptr<FileLock> try_lock(const std::string& path) = 0;

  virtual PathKind kind_of(const std::string& path) = 0;
  virtual std::uint64_t size_of(const std::string& path) = 0;

  /// The folder's parent must exist. The new folder survives a power cut.
  virtual void create_folder(const std::string& path) = 0;
  virtual std::vector<std::string> list_folder(const std::string& path) = 0;
  virtual void sync_folder(const std::string& path) = 0;

  /// Gives back what the operating system keeps for the folder. Later calls may throw.
  virtual void close() {}
};

/// Once it has found the folder it stays with it, even if the path comes to name another.
std::shared_ptr<FileSystem> posix_file_system(std::string folder);

inline std::string without_final_slashes(std::string path) {
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  return path;
}

}  // namespace varve::core
