#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

#include "datasets/input/input_file.h"
#include "datasets/osm/updates/replication.h"
#include "spatial/write/bulk_load.h"

namespace varve::datasets {

/// Remembers the latest change files that a store has had. Versions alone cannot tell a file that
/// is given again from one in which objects cross a border once more.
class AppliedFiles {
 public:
  /// Eleven years of daily files, in 32 KiB of the manifest.
  static constexpr std::size_t max_files = 4096;

  explicit AppliedFiles(const spatial::SideView& sides);

  /// Reads the whole file. The digest is that of its uncompressed text. Two small files can be
  /// equal by chance, so theirs also covers the path and the state beside the file.
  static std::uint64_t digest_of(InputFile file, const std::filesystem::path& path,
                                 const ReplicationState& beside);

  bool has(std::uint64_t digest) const;
  void add(std::uint64_t digest);

  void save(spatial::BulkLoad& load) const;
  static void forget(spatial::BulkLoad& load);

 private:
  std::vector<std::uint64_t> digests_;  // Oldest first.
};

}  // namespace varve::datasets
