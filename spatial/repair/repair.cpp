#include "varve/repair.h"

#include <algorithm>

#include "spatial/repair/salvage.h"
#include "spatial/write/alter.h"
#include "spatial/write/folder_at.h"

namespace varve {
namespace {

using spatial::IntegrityCheck;

bool has_only_damaged_indexes(const IntegrityCheck& integrity) {
  if (!integrity.store || !integrity.has_sound_logs || integrity.may_have_older_manifest) return false;
  const std::size_t indexes = spatial::Schema(integrity.store->manifest.layout).indexes.size();
  return std::ranges::all_of(integrity.damaged_trees, [&](std::size_t tree) {
    return tree != spatial::primary_tree && tree < spatial::tree_of_index(indexes);
  });
}

/// Leaves a store that opens, and whose damaged indexes refuse to be searched. So a crash before
/// they are built again can give no wrong answer. Returns their names.
std::vector<std::string> give_up_indexes(const core::Folder& folder,
                                         const IntegrityCheck& integrity, core::Manifest manifest) {
  for (const core::FileNumber file : integrity.damaged_files) {
    const std::string path = folder.component(file);
    if (folder.files().kind_of(path) == core::PathKind::file)
      folder.files().rename(path, path + ".damaged");
  }
  std::vector<std::string> names;
  names.reserve(integrity.damaged_trees.size());
  for (const std::size_t tree : integrity.damaged_trees) {
    spatial::Index::give_up(manifest.layout.trees[tree]);
    names.push_back(manifest.layout.trees[tree].name);
  }
  if (folder.files().kind_of(folder.manifest_draft()) == core::PathKind::file)
    folder.files().remove(folder.manifest_draft());
  core::write_manifest(folder, manifest.layout, manifest.next_file);
  return names;
}

}  // namespace

RepairReport spatial::repair(const core::Folder& folder, const core::Folder& destination) {
  if (!folder.has_orphans()) folder.require_store();
  RepairReport report;
  {
    const std::unique_ptr<core::FileLock> lock = folder.lock();
    const IntegrityCheck integrity(folder);
    report.faults = integrity.faults;
    if (report.faults.empty()) return report;
    if (!integrity.store || !has_only_damaged_indexes(integrity)) {
      salvage(folder, integrity, destination, report);
      return report;
    }
    report.rebuilt = give_up_indexes(folder, integrity, integrity.store->manifest);
  }
  const std::unique_ptr<core::Engine> engine = core::Engine::open(folder, kind_of);
  alter(*engine, [](const Schema& old) { return Schema(old.options, old.other_indexes()); });
  engine->close();
  return report;
}

std::vector<std::string> check(const std::filesystem::path& folder) {
  return IntegrityCheck(spatial::folder_at(folder)).faults;
}

RepairReport repair(const std::filesystem::path& folder, const std::filesystem::path& new_store) {
  const core::Folder old = spatial::folder_at(folder);
  std::filesystem::path beside = std::filesystem::path(old.path()).lexically_normal();
  beside = (beside.has_filename() ? beside : beside.parent_path()).concat(".repaired");
  return spatial::repair(old, spatial::folder_at(new_store.empty() ? beside : new_store));
}

}  // namespace varve
