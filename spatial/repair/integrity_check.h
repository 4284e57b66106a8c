#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/recovery.h"

namespace varve::spatial {

/// Reads a whole store, and records every fault that it finds. The constructor does the work.
struct IntegrityCheck {
  /// Throws if the folder holds no store files, or a store of a newer format version.
  explicit IntegrityCheck(const core::Folder& folder);

  std::vector<std::string> faults;

  /// The recovered store, with a `LostComponent` in place of each component that could not be
  /// opened. Empty if the manifest is damaged or missing.
  std::optional<core::Recovered> store;

  bool has_sound_logs = false;

  /// The manifest names a missing file, and the folder has files that the manifest does not name.
  /// An old manifest may then have been restored, in which case the unnamed files are the current
  /// ones.
  bool may_have_older_manifest = false;

  std::set<std::size_t> damaged_trees;
  std::set<core::FileNumber> damaged_files;

 private:
  void open(const core::Folder& folder);
  void verify_runs(std::size_t position, const core::Tree& tree);
  void verify_contents(const core::Recovered& recovered);

  /// Runs `step`. If it throws an `Error`, records the fault, marks `tree` as damaged and returns
  /// false.
  bool attempt(std::size_t tree, const std::function<void()>& step);
};

}  // namespace varve::spatial
