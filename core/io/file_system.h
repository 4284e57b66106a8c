#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "varve/error.h"

// All file access goes through the `FileSystem` interface, which posix_file_system.cpp implements
// and tests can replace. `Folder` sits on top of it, and knows the names of a store's files and the
// writer's lock. The manifest, logs and components each start with the header in file_header.h. A
// component is written by `CheckedFileWriter`, which adds a checksum for each page, and read in
// place through `CheckedFile`, which checks each page on first use.

namespace varve::core {

/// An I/O failure that must not be retried, because the state of the disk is unknown: a sync has
/// failed, or the store's files have been deleted.
class FinalError : public Error {
 public:
  explicit FinalError(const std::string& message) : Error(ErrorCode::io, message) {}
};

/// A file that only grows. One thread may `sync` while another appends.
class WritableFile {
 public:
  virtual ~WritableFile() = default;

  /// Once this returns, the bytes survive a crash of the process.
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

  /// A hint that these whole pages will soon be read, and that the pages around them will not.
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

/// The engine's only interface to the operating system's files. Each instance serves one folder,
/// and its calls take the path of that folder or of a file in it. Safe to share between threads.
///
/// Failures throw `Error`: `not_found` for a missing path, otherwise `io`. A failed sync throws
/// `FinalError`. Creating, renaming and removing survive a power cut only after `sync_folder`.
class FileSystem {
 public:
  virtual ~FileSystem() = default;

  /// Opens a file for appending, and creates it if it is absent.
  virtual std::unique_ptr<WritableFile> open_for_append(const std::string& path) = 0;
  virtual std::unique_ptr<const MappedFile> map(const std::string& path) = 0;

  /// Renames atomically, replacing `to` if it exists.
  virtual void rename(const std::string& from, const std::string& to) = 0;
  virtual void remove(const std::string& path) = 0;

  /// Locks a file, creating it if it is absent. Returns null if the file is already locked, by this
  /// process or another.
  virtual std::unique_ptr<FileLock> try_lock(const std::string& path) = 0;

  virtual PathKind kind_of(const std::string& path) = 0;
  virtual std::uint64_t size_of(const std::string& path) = 0;

  /// The folder's parent must exist. The new folder survives a power cut.
  virtual void create_folder(const std::string& path) = 0;
  virtual std::vector<std::string> list_folder(const std::string& path) = 0;
  virtual void sync_folder(const std::string& path) = 0;

  /// Releases the operating system's resources for the folder. Later calls may throw.
  virtual void close() {}
};

/// Returns the POSIX implementation. Once it has opened the folder it keeps using that folder, even
/// if the path later names a different one.
std::shared_ptr<FileSystem> posix_file_system(std::string folder);

inline std::string without_final_slashes(std::string path) {
  while (path.size() > 1 && path.back() == '/') path.pop_back();
  return path;
}

}  // namespace varve::core
