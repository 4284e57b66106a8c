#include "varve/repair.h"

#include <algorithm>

#include "spatial/repair/salvage.h"
#include "spatial/write/alter.h"
#include "spatial/write/folder_at.h"

// `check` runs step 1 alone. `repair` locks the store and goes through these steps:
//
// 1. Check (integrity_check.h). Recover the manifest and the logs, going on past damage, and verify
//    every component. If the primary tree is sound, verify its features and compare each index with
//    them (index_consistency.h). If there is no fault, stop.
//
// 2. If only indexes are damaged, repair in place, since an index can be derived from the primary.
//    Rename the damaged component files to `*.damaged`, and write a manifest in which the damaged
//    indexes are empty and marked as given up. Then reopen the store, and rebuild those indexes in
//    one transaction. After a crash in between, they refuse queries until `repair` runs again.
//
// 3. Otherwise (the manifest, a log, the primary or a side tree is damaged, or the manifest seems
//    outdated) leave the store untouched, and salvage it into a new one (salvage.h). Collect every
//    readable log batch and leaf of the primary (salvage_reader.h), merge them by id, and bulk-load
//    the record with the highest sequence number for each id that is not deleted. The load builds
//    the indexes afresh. Side trees are not saved.
//
// Where truncation has taken a file's checksums, its well-formed leaves are saved and reported as
// unverified. An outdated manifest still gives the new store its options.
//
// A salvage can lose features, and can bring back old versions or deleted features whose newer
// entries were lost. The report lists each such risk.

namespace varve {
namespace {

using spatial::IntegrityCheck;

bool has_only_damaged_indexes(const IntegrityCheck& integrity) {
  if (!integrity.store || !integrity.has_sound_logs || integrity.may_have_older_manifest)
    return false;
  const std::size_t indexes = spatial::Schema(integrity.store->manifest.layout).indexes.size();
  return std::ranges::all_of(integrity.damaged_trees, [&](std::size_t tree) {
    return tree != spatial::primary_tree && tree < spatial::tree_of_index(indexes);
  });
}

/// Empties the damaged indexes, marks them as given up in a new manifest, and returns their names.
/// The store then opens, but those indexes refuse queries, so a crash before they are rebuilt
/// cannot lead to a wrong answer.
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
    spatial::Index::mark_unusable(manifest.layout.trees[tree]);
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
