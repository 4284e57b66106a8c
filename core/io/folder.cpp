#include "core/io/folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/io/file_header.h"
#include "varve/error.h"

namespace varve::core {
namespace {

constexpr std::string_view manifest_name = "varve.manifest";
constexpr std::string_view draft_name = "varve.manifest.new";
/// A marker which says that the other files belong to no store. `destroy` renames the manifest to
/// it, and a backup or a first load keeps it in the folder until the new store is complete.
constexpr std::string_view destroyed_name = "varve.destroyed";
constexpr std::string_view lock_name = "varve.lock";
constexpr std::string_view log_suffix = ".varve-log";
constexpr std::string_view component_suffix = ".varve-component";

bool is_numbered(std::string_view name) {
  const std::size_t digits = name.find_first_not_of("0123456789");
  if (digits < 6 || digits > 19) return false;
  return name.substr(digits) == log_suffix || name.substr(digits) == component_suffix;
}

}  // namespace

Folder::Folder(std::shared_ptr<FileSystem> files, std::string path)
    : files_(std::move(files)), path_(without_final_slashes(std::move(path))) {
  if (path_.empty()) throw Error(ErrorCode::invalid_argument, "the path of the store is empty");
}

bool Folder::is_own_name(std::string_view name) {
  return name == manifest_name || name == draft_name || name == destroyed_name ||
         name == lock_name || is_numbered(name);
}

std::string Folder::join(std::string_view name) const { return fmt::format("{}/{}", path_, name); }

std::string Folder::manifest() const { return join(manifest_name); }

std::string Folder::manifest_draft() const { return join(draft_name); }

std::string Folder::log(FileNumber number) const {
  return join(fmt::format("{:06}{}", number, log_suffix));
}

std::string Folder::component(FileNumber number) const {
  return join(fmt::format("{:06}{}", number, component_suffix));
}

void Folder::require_store() const {
  if (files_->kind_of(manifest()) == PathKind::file) return;
  const PathKind kind = files_->kind_of(path_);
  std::string cause = "there is no such folder";
  if (kind == PathKind::file) cause = "it is a file, and a store is a folder";
  if (kind == PathKind::folder) {
    cause = fmt::format("{} is missing", manifest());
    if (has_orphans()) cause += "; varve repair can save its features";
    if (files_->kind_of(join(destroyed_name)) == PathKind::file)
      cause += ", since the making or deleting of the store has not ended";
  }
  throw Error(ErrorCode::not_found, fmt::format("{} is not a varve store: {}", path_, cause));
}

std::uint64_t Folder::bytes() const {
  std::uint64_t total = 0;
  for (const std::string& name : files_->list_folder(path_)) {
    try {
      if (name == manifest_name || is_numbered(name)) total += files_->size_of(join(name));
    } catch (const Error& error) {
      if (error.code() != ErrorCode::not_found) throw;  // A merge may have removed it meanwhile.
    }
  }
  return total;
}

std::unique_ptr<FileLock> Folder::lock() const {
  if (auto held = files_->try_lock(join(lock_name))) return held;
  throw Error(ErrorCode::locked, fmt::format("{} is locked: another writer has it open", path_));
}

void Folder::require_vacant() const {
  if (files_->kind_of(manifest()) != PathKind::absent) {
    throw Error(ErrorCode::already_exists, fmt::format("{} is a store already", path_));
  }
  const bool was_destroyed = files_->kind_of(join(destroyed_name)) == PathKind::file;
  for (const std::string& name : files_->list_folder(path_)) {
    if (name == lock_name || name == draft_name || name == destroyed_name) continue;
    if (was_destroyed && is_numbered(name)) continue;
    // A first log with records in it belongs to a store that has lost its manifest.
    if (join(name) == log(1) && files_->size_of(log(1)) <= max_file_header_size) continue;
    throw Error(
        ErrorCode::already_exists,
        fmt::format("{} is not a varve store, and is not empty: it holds {}{}", path_, name,
                    is_numbered(name)
                        ? "; if it has lost its manifest, varve repair can save its features"
                        : ""));
  }
}

std::unique_ptr<FileLock> Folder::claim() const {
  const PathKind kind = files_->kind_of(path_);
  if (kind == PathKind::file) {
    throw Error(
        ErrorCode::already_exists,
        fmt::format("{} is not a varve store: it is a file, and a store is a folder", path_));
  }
  if (kind == PathKind::absent) files_->create_folder(path_);
  // Check before locking, which would leave a lock file in someone else's folder.
  require_vacant();
  auto held = lock();
  require_vacant();  // Another process may have been quicker.
  remove_leftovers({});
  return held;
}

void Folder::remove_leftovers(const std::set<std::string>& keep) const {
  for (const std::string& name : files_->list_folder(path_)) {
    const bool ours = name == draft_name || is_numbered(name);
    if (ours && !keep.contains(join(name))) files_->remove(join(name));
  }
  own();
}

void Folder::disown() const {
  files_->open_for_append(join(destroyed_name));
  files_->sync_folder(path_);
}

void Folder::own() const {
  if (files_->kind_of(join(destroyed_name)) == PathKind::absent) return;
  files_->sync_folder(path_);
  files_->remove(join(destroyed_name));
}

void Folder::discard(const std::string& path) const noexcept {
  try {
    files_->remove(path);
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): see the declaration.
  }
}

void Folder::discard_all() const noexcept {
  try {
    files_->sync_folder(path_);
    remove_leftovers({});
    files_->remove(join(lock_name));
  } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): the next `claim` removes them.
  }
}

bool Folder::has_orphans() const {
  return files_->kind_of(path_) == PathKind::folder &&
         files_->kind_of(manifest()) == PathKind::absent &&
         files_->kind_of(join(destroyed_name)) == PathKind::absent &&
         std::ranges::any_of(files_->list_folder(path_), is_numbered);
}

std::vector<FileNumber> Folder::numbers_of(std::string_view suffix) const {
  std::vector<FileNumber> numbers;
  for (const std::string& name : files_->list_folder(path_)) {
    if (is_numbered(name) && name.ends_with(suffix)) numbers.push_back(std::stoull(name));
  }
  std::ranges::sort(numbers);
  return numbers;
}

std::vector<FileNumber> Folder::numbers_of_logs() const { return numbers_of(log_suffix); }
std::vector<FileNumber> Folder::numbers_of_components() const {
  return numbers_of(component_suffix);
}

void Folder::destroy() const {
  require_store();
  auto held = lock();
  files_->rename(manifest(), join(destroyed_name));
  files_->sync_folder(path_);
  remove_leftovers({});
  files_->remove(join(lock_name));
  held.reset();
  files_->sync_folder(path_);
}

}  // namespace varve::core
