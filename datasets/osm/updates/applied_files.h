#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "datasets/osm/updates/replication.h"
#include "spatial/write/bulk_load.h"

namespace varve::datasets {

struct FileDigests {
  std::uint64_t plain;
  std::uint64_t with_state;  ///< The same as `plain` if the file has no state beside it.
};

/// Hashes a change file's uncompressed text as it is read.
class ChangeHasher {
 public:
  void add(std::string_view block);

  /// Two small files can be equal by chance, so their digests also cover the path. With
  /// `has_one_series`, a state tells them apart without it.
  FileDigests finish(const std::filesystem::path& path, const ReplicationState& beside,
                     bool has_one_series) const;

 private:
  std::uint64_t digest_ = 0;
  bool is_small_ = true;
  std::string rest_;
};

/// Remembers the latest change files that a store has had. Versions alone cannot tell a file that
/// is given again from one in which objects cross a border once more.
class AppliedFiles {
 public:
  /// Eleven years of daily files, in at most 64 KiB of the manifest.
  static constexpr std::size_t max_files = 4096;

  explicit AppliedFiles(const spatial::SideView& sides);

  bool has(const FileDigests& file) const;
  void add(const FileDigests& file);
  void clear() { digests_.clear(); }

  void save(spatial::BulkLoad& load) const;

 private:
  std::vector<std::uint64_t> digests_;  // Oldest first.
};

}  // namespace varve::datasets
