#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/recovery.h"

namespace varve::spatial {

/// All that is wrong with a store, found by reading all of it.
struct IntegrityCheck {
  /// Throws if the folder has nothing of a store, or one of a later format.
  explicit IntegrityCheck(const core::Folder& folder);

  std::vector<std::string> faults;

  /// With a `LostComponent` for each that would not open. Nothing if the manifest is damaged.
  std::optional<core::Recovered> store;

  bool has_sound_logs = false;

  /// The manifest names a file that is missing, and the folder has files that it does not name.
  /// The manifest may then be an older one that was put back, and those files the current ones.
  bool may_have_older_manifest = false;

  std::set<std::size_t> damaged_trees;
  std::set<core::FileNumber> damaged_files;

 private:
  void open(const core::Folder& folder);
  void verify_runs(std::size_t position, const core::Tree& tree);
  void verify_contents(const core::Recovered& recovered);

  /// Notes the fault if the step throws one, and returns whether all was well.
  bool attempt(std::size_t tree, const std::function<void()>& step);
};

}  // namespace varve::spatial
