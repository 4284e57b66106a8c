#include "core/manifest/version_set.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <stdexcept>
#include <utility>

#include "core/io/failure.h"

namespace varve::core {
namespace {

using Files = std::vector<FileNumber>;

Files without(const Files& files, const Files& others) {
  assert(std::ranges::is_sorted(files) && std::ranges::is_sorted(others));
  Files rest;
  std::ranges::set_difference(files, others, std::back_inserter(rest));
  return rest;
}

/// An upgrade that left a file in the old format would publish a store that cannot be opened.
bool has_one_format(const Layout& layout) {
  return std::ranges::all_of(layout.trees, [&](const Tree& tree) {
    return std::ranges::all_of(
        Merge::of_runs(tree.shape.runs).oldest_first(),
        [&](const auto& one) { return one->file().format() == layout.format; });
  });
}

}  // namespace

VersionSet::VersionSet(Folder folder, Manifest manifest, BufferView active)
    : folder_(std::move(folder)),
      next_file_(manifest.next_file),
      working_(std::make_shared<Version>(std::make_shared<Layout>(std::move(manifest.layout)),
                                         std::move(active), BufferView{})) {}

std::shared_ptr<const Version> VersionSet::published() const {
  const MutexLock lock(mutex_);
  return before_transaction_ ? before_transaction_ : working_;
}

std::shared_ptr<const Version> VersionSet::working() const {
  const MutexLock lock(mutex_);
  return working_;
}

template <class Change>
void VersionSet::replace_working(const Change& change) {
  std::shared_ptr<const Version> old;  // Destroyed after the unlock, since that may unmap files.
  const MutexLock lock(mutex_);
  old = std::exchange(working_, change(*working_));
}

void VersionSet::advance(BufferView active) {
  replace_working([&](const Version& old) {
    return std::make_shared<Version>(old.shared_layout(), std::move(active), old.frozen());
  });
}

void VersionSet::freeze(BufferView next) {
  replace_working([&](const Version& old) {
    assert(!old.frozen().components);
    return std::make_shared<Version>(old.shared_layout(), std::move(next), old.active());
  });
}

void VersionSet::commit(const Edit& edit) { commit(edit, false); }

void VersionSet::commit_flush(const Edit& edit) { commit(edit, true); }

void VersionSet::commit(const Edit& edit, bool drops_frozen) {
  const MutexLock lock(commit_mutex_);
  const std::shared_ptr<const Layout> old_layout = working()->shared_layout();
  const auto layout = std::make_shared<Layout>(*old_layout);
  edit(*layout);
  assert(!drops_frozen || working()->frozen().components);
  if (!is_in_transaction()) save(*layout);
  replace_working([&](const Version& old) {
    return std::make_shared<Version>(layout, old.active(),
                                     drops_frozen ? BufferView{} : old.frozen());
  });
  discard_files(*old_layout);
}

void VersionSet::save(const Layout& layout) {
  if (manifest_failure_) std::rethrow_exception(copy_of_failure(manifest_failure_));
  try {
    write_manifest(folder_, layout, next_file_);
  } catch (...) {
    manifest_failure_ = copy_of_failure(std::current_exception());
    throw;
  }
}

bool VersionSet::is_in_transaction() const {
  const MutexLock lock(mutex_);
  return before_transaction_ != nullptr;
}

void VersionSet::begin_transaction() {
  const MutexLock commit_lock(commit_mutex_);
  const MutexLock lock(mutex_);
  assert(!before_transaction_ && !working_->frozen().components);
  before_transaction_ = working_;
}

void VersionSet::commit_transaction(LogExtent log) {
  commit([&](Layout& layout) { layout.logs = {log}; });
  const MutexLock commit_lock(commit_mutex_);
  const std::shared_ptr<const Layout> layout = working()->shared_layout();
  assert(is_in_transaction() && !working()->frozen().components);
  if (!has_one_format(*layout)) throw std::logic_error("a file was left in an older format");
  for (const FileNumber file :
       without(layout->component_files(), published()->layout().component_files())) {
    folder_.files().open_for_append(folder_.component(file))->sync();
  }
  save(*layout);
  std::shared_ptr<const Version> old;
  {
    const MutexLock lock(mutex_);
    old = std::exchange(before_transaction_, nullptr);
  }
  discard_files(old->layout());
}

void VersionSet::abort_transaction() {
  const MutexLock commit_lock(commit_mutex_);
  const std::shared_ptr<const Version> abandoned = working();
  replace_working([&](const Version&) {
    mutex_.assume_held();
    assert(before_transaction_);
    return std::exchange(before_transaction_, nullptr);
  });
  // A manifest whose write failed may have reached the disk anyway, and would name these files.
  if (!manifest_failure_) discard_files(abandoned->layout());
}

void VersionSet::reset(Manifest manifest, BufferView active) {
  const MutexLock commit_lock(commit_mutex_);
  assert(!is_in_transaction());
  next_file_ = std::max(next_file_.load(), manifest.next_file);
  const auto layout = std::make_shared<Layout>(std::move(manifest.layout));
  replace_working([&](const Version&) {
    return std::make_shared<Version>(layout, std::move(active), BufferView{});
  });
  manifest_failure_ = nullptr;
}

void VersionSet::close() {
  replace_working([](const Version&) { return nullptr; });
}

void VersionSet::discard_files(const Layout& old_layout) const {
  const std::shared_ptr<const Version> in_work = working();
  const std::shared_ptr<const Version> in_manifest = published();
  const auto unused = [&](const auto& files_of) {
    Files rest =
        without(std::invoke(files_of, old_layout), std::invoke(files_of, in_work->layout()));
    if (rest.empty() || &in_manifest->layout() == &in_work->layout()) return rest;
    return without(rest, std::invoke(files_of, in_manifest->layout()));
  };
  for (const FileNumber file : unused(&Layout::log_files)) folder_.discard(folder_.log(file));
  for (const FileNumber file : unused(&Layout::component_files))
    folder_.discard(folder_.component(file));
}

}  // namespace varve::core
