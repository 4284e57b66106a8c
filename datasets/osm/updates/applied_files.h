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
  /// Eleven years of daily files, in at most 64 KiB of the manifest.
  static constexpr std::size_t max_files = 4096;

  explicit AppliedFiles(const spatial::SideView& sides);

  /// Of a file's uncompressed text. Two small files can be equal by chance, so theirs also covers
  /// the path.
  struct Digests {
    std::uint64_t plain;
    std::uint64_t with_state;  ///< The same as `plain` if the file has no state beside it.
  };

  /// Reads the whole file. With `has_one_series`, a state tells files apart without their paths.
  static Digests digests_of(InputFile file, const std::filesystem::path& path,
                            const ReplicationState& beside, bool has_one_series);

  bool has(const Digests& file) const;
  void add(const Digests& file);
  void clear() { digests_.clear(); }

  void save(spatial::BulkLoad& load) const;

 private:
  std::vector<std::uint64_t> digests_;  // Oldest first.
};

}  // namespace varve::datasets
