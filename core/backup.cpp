#include "core/backup.h"

#include <algorithm>
#include <set>

#include "core/log/log_writer.h"
#include "core/merge/component_output.h"

namespace varve::core {
namespace {

/// Copies every component file of the layout, and returns the highest file number.
FileNumber copy_files(const Layout& layout, const Folder& destination) {
  std::set<FileNumber> copied = {0};
  for (const Tree& tree : layout.trees) {
    for (const auto& component : Merge::of_runs(tree.shape.runs).oldest_first()) {
      if (!copied.insert(component->record().file).second) continue;
      const auto copy =
          destination.files().open_for_append(destination.component(component->record().file));
      const CheckedFile file(component->file(), CheckedFile::Unchecked());
      file.for_each_stretch([&](std::string_view bytes) { copy->append(bytes); });
      copy->sync();
    }
  }
  return *copied.rbegin();
}

/// Flushes the version's buffers to new runs in the destination, and writes its log and manifest.
void write_rest(const Version& version, const Folder& destination, FileNumber next_file) {
  Layout layout = version.layout();
  layout.logs.clear();
  VersionSet versions(destination, {layout, next_file}, {});
  Scheduler scheduler;
  Scheduler::Turn turn(scheduler, {}, {.is_flush = true});
  const std::atomic<bool> never = false;
  for (const BufferView* const buffer : {&version.frozen(), &version.active()}) {
    for (std::size_t i = 0; i < layout.trees.size() && buffer->components; ++i) {
      Tree& tree = layout.trees[i];
      ComponentOutput output(versions, *tree.kind, turn, never);
      tree.kind->flush(buffer->of_tree(i), Merge::of_runs(tree.shape.runs).inputs, output);
      tree.shape.add_flush(output.release());
    }
  }
  layout.state = version.state();
  layout.logs = {LogWriter::create(destination, versions.new_file_number(), layout.format)->sync()};
  versions.commit([&](Layout& saved) { saved = layout; });
}

}  // namespace

void write_copy(const Version& version, const Folder& destination) {
  const std::unique_ptr<FileLock> lock = destination.claim();
  destination.disown();
  try {
    write_rest(version, destination, copy_files(version.layout(), destination) + 1);
  } catch (...) {
    destination.discard(destination.manifest());
    destination.discard_all();
    throw;
  }
  destination.own();
}

}  // namespace varve::core
