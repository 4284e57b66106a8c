#include "spatial/repair/integrity_check.h"

#include <algorithm>

#include "spatial/repair/index_consistency.h"
#include "spatial/repair/postings_consistency.h"
#include "spatial/schema/schema.h"
#include "varve/error.h"

namespace varve::spatial {
namespace {

/// A commit deletes the logs and components that it replaces. So an outdated manifest both names
/// files that are gone and omits files that exist.
bool seems_older_than_its_files(const core::Manifest& manifest, const core::Folder& folder) {
  const std::vector<core::FileNumber> logs = folder.numbers_of_logs();
  const std::vector<core::FileNumber> components = folder.numbers_of_components();
  const std::vector<core::FileNumber> named_logs = manifest.layout.log_files();
  const std::vector<core::FileNumber> named_components = manifest.layout.component_files();
  return (!std::ranges::includes(logs, named_logs) ||
          !std::ranges::includes(components, named_components)) &&
         (!std::ranges::includes(named_logs, logs) ||
          !std::ranges::includes(named_components, components));
}

}  // namespace

IntegrityCheck::IntegrityCheck(const core::Folder& folder) {
  open(folder);
  if (!store) return;
  const core::Recovered& recovered = *store;
  has_sound_logs = recovered.log_fault.empty();
  if (!has_sound_logs) faults.push_back(recovered.log_fault);
  may_have_older_manifest = seems_older_than_its_files(recovered.manifest, folder);
  const std::vector<core::Tree>& trees = recovered.manifest.layout.trees;
  for (std::size_t i = 0; i < trees.size(); ++i) verify_runs(i, trees[i]);
  if (!damaged_trees.contains(primary_tree)) verify_contents(recovered);
}

void IntegrityCheck::open(const core::Folder& folder) {
  try {
    folder.require_store();
    store = core::recover(folder, kind_of, core::OnDamage::go_on);
  } catch (const Error& error) {
    const bool has_lost_manifest = error.code() == ErrorCode::not_found && folder.has_orphans();
    if (error.code() != ErrorCode::corrupt && !has_lost_manifest) throw;
    faults.push_back(has_lost_manifest ? folder.manifest() + " is missing" : error.what());
  }
}

bool IntegrityCheck::attempt(std::size_t tree, const std::function<void()>& step) {
  try {
    step();
    return true;
  } catch (const Error& error) {
    damaged_trees.insert(tree);
    if (std::ranges::find(faults, error.what()) == faults.end()) faults.emplace_back(error.what());
    return false;
  }
}

void IntegrityCheck::verify_runs(std::size_t position, const core::Tree& tree) {
  for (const core::Run& run : tree.shape.runs) {
    const core::Component* last = nullptr;
    for (const auto& component : run.components) {
      const bool is_sound = attempt(position, [&] {
        component->verify();
        if (position == primary_tree) verify_groups(core::as_btree(component));
        if (last != nullptr && !last->bounds().may_share_run(component->bounds()))
          core::throw_damaged(component->file().path(), "it overlaps the one before it in its run");
      });
      if (!is_sound) damaged_files.insert(component->record().file);
      last = is_sound ? component.get() : nullptr;
    }
  }
}

void IntegrityCheck::verify_contents(const core::Recovered& recovered) {
  const core::Version version(std::make_shared<core::Layout>(recovered.manifest.layout),
                              recovered.buffer.view(), {});
  std::vector<IndexDigest> expected;
  if (!attempt(primary_tree, [&] { expected = verify_features(version); })) return;
  for (std::size_t index = 0; index < expected.size(); ++index) {
    if (!damaged_trees.contains(tree_of_index(index)))
      attempt(tree_of_index(index), [&] { verify_index(version, index, expected[index]); });
  }
}

}  // namespace varve::spatial
