#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

// `check` and `repair` take a folder instead of a `Database`, since a damaged store may not open.
// Both throw `not_found` if the folder has neither a manifest nor other files of a store.

namespace varve {

/// Reads a whole store, and verifies its checksums, the order and counts of its entries, and each
/// index against the features. Returns one message for each fault, so an empty list for a sound
/// store. Changes no file, and works while a writer has the store open.
std::vector<std::string> check(const std::filesystem::path& folder);

struct RepairReport {
  /// The faults that `check` reports. If there are none, the repair changed nothing.
  std::vector<std::string> faults;
  std::vector<std::string> rebuilt;  ///< The names of the indexes that were built again.

  /// Set if more than indexes was damaged: the path of the new store, the number of features saved
  /// to it, and descriptions of what was lost.
  std::optional<std::filesystem::path> new_store;
  std::uint64_t saved = 0;
  std::vector<std::string> losses;
};

/// Repairs a store. If only indexes are damaged, rebuilds them in place and keeps each damaged file
/// under its name plus `.damaged`. If anything else is damaged, leaves the store untouched and
/// copies the readable features to a new store at `new_store`, by default the folder's path plus
/// `.repaired`.
///
/// Throws `locked` if a writer has the store open, and `already_exists` if a new store is needed
/// and its folder is not empty.
RepairReport repair(const std::filesystem::path& folder,
                    const std::filesystem::path& new_store = {});

}  // namespace varve
