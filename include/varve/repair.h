#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

// Both take a folder, since a damaged store may not open.

namespace varve {

/// Reads a whole store, and verifies its checksums, the order and counts of its entries, and each
/// index against the features. Returns what is wrong: nothing, if all is well. It changes no file,
/// and works beside a writer.
std::vector<std::string> check(const std::filesystem::path& folder);

struct RepairReport {
  std::vector<std::string> faults;  ///< As `check` gives them. If there are none, nothing was done.
  std::vector<std::string> rebuilt;  ///< The names of the indexes that were built again.

  /// If the features themselves were damaged: where the readable ones are now, how many those are,
  /// and what is lost.
  std::optional<std::filesystem::path> new_store;
  std::uint64_t saved = 0;
  std::vector<std::string> losses;
};

/// Builds damaged indexes again where they are, and keeps their damaged files with `.damaged` after
/// their names. If anything else is damaged it leaves the store as it is, and saves what can be
/// read to a new one: `new_store`, or else the folder's path with `.repaired` after it.
RepairReport repair(const std::filesystem::path& folder,
                    const std::filesystem::path& new_store = {});

}  // namespace varve
