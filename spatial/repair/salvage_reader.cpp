#include "spatial/repair/salvage_reader.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "core/btree/btree_component.h"
#include "core/log/log_reader.h"
#include "core/tree/lost_component.h"
#include "spatial/feature/access.h"
#include "spatial/feature/id_keys.h"
#include "spatial/postings/record_packer.h"
#include "spatial/repair/index_consistency.h"
#include "spatial/schema/schema.h"
#include "spatial/schema/store_counters.h"

namespace varve::spatial {
namespace {

constexpr core::DamagedComponent::Values feature_values{may_be_feature, rebuild_dictionary};

std::string named(const core::Key& key) { return quoted(id_of(key)); }

core::Key last_in(const core::Leaf& leaf) { return leaf[leaf.size() - 1].key; }

bool has_value(const core::Entry& entry) { return entry.value.has_value(); }

/// A sound leaf can have records whose codes were defined only in pages that are lost.
std::uint64_t readable_entries(const core::Leaf& leaf) {
  std::uint64_t entries = 0;
  for (std::size_t i = 0; i < leaf.size(); ++i)
    entries += !leaf[i].value || is_feature(leaf[i]) ? 1U : 0U;
  return entries;
}

bool is_intact(const core::CheckedFile& file) {
  try {
    file.verify();
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Describes, for the report, the id ranges in which entries may be missing between the leaves that
/// were found.
std::string gaps_among(const std::vector<core::DamagedComponent::Find>& finds) {
  constexpr std::size_t max_shown = 5;
  if (finds.empty()) return "of any value";
  std::vector<std::string> gaps;
  for (std::size_t i = 0; i < finds.size() && gaps.size() < max_shown; ++i) {
    if (!finds[i].follows_gap) continue;
    gaps.push_back(i == 0 ? "before " + named(finds[i].leaf[0].key)
                          : fmt::format("between {} and {}", named(last_in(finds[i - 1].leaf)),
                                        named(finds[i].leaf[0].key)));
  }
  if (gaps.size() == max_shown) gaps.emplace_back("further on");
  if (gaps.empty()) gaps.push_back("after " + named(last_in(finds.back().leaf)));
  return fmt::format("{}", fmt::join(gaps, ", and "));
}

/// Returns the format that most file headers name. Without a manifest, it is taken as the store's
/// format.
core::StoreFormat commonest_format(const core::Folder& folder) {
  std::map<core::StoreFormat, std::size_t> files;
  const auto count = [&](const std::string& path, core::FileKind kind) {
    if (const auto format = core::try_read_file_header(folder.files().map(path)->bytes(), kind))
      ++files[*format];
  };
  for (const core::FileNumber number : folder.numbers_of_logs())
    count(folder.log(number), core::FileKind::log);
  for (const core::FileNumber number : folder.numbers_of_components())
    count(folder.component(number), core::FileKind::component);
  const auto most = std::ranges::max_element(files, {}, [](const auto& one) { return one.second; });
  return most == files.end() ? core::StoreFormat() : most->first;
}

}  // namespace

bool SalvageReader::Cursor::advance() {
  while (step()) {
    if (!filter_ || filter_(entry_)) return true;
  }
  return false;
}

bool SalvageReader::Cursor::step() {
  if (memory_ != nullptr) {
    if (next_ == order_.size()) return false;
    entry_ = (*memory_)[order_[next_++].position];
    return true;
  }
  if (leaf_ < leaves_.size() && next_ == leaves_[leaf_].size()) {
    ++leaf_;
    next_ = 0;
  }
  if (leaf_ == leaves_.size()) return false;
  entry_ = leaves_[leaf_][next_++];
  return true;
}

SalvageReader::SalvageReader(const core::Folder& folder, const IntegrityCheck& integrity)
    : folder_(folder) {
  if (!integrity.store) {
    read_without_manifest();
    return;
  }
  const core::Layout& layout = integrity.store->manifest.layout;
  format_ = layout.format;
  if (integrity.may_have_older_manifest) {
    read_newer_than(*integrity.store, integrity);
  } else {
    read_named(layout, integrity);
  }
}

bool SalvageReader::is_there(const std::string& path) const {
  return folder_.files().kind_of(path) == core::PathKind::file;
}

bool SalvageReader::is_foreign(const std::string& path, core::FileKind kind) const {
  const auto found = core::try_read_file_header(folder_.files().map(path)->bytes(), kind);
  return found && *found != format_;
}

/// Reads a store whose manifest may be outdated. Records of files that the manifest does not name
/// rank ahead of the named files if their sequence number is above the last one that the manifest
/// and its logs know. Their other records rank last, so that a tombstone in a named file hides
/// them.
void SalvageReader::read_newer_than(const core::Recovered& store, const IntegrityCheck& integrity) {
  const core::Layout& layout = store.manifest.layout;
  const std::vector<core::FileNumber> named = layout.component_files();
  const std::uint64_t known = StoreCounters::read(store.buffer.view().state).sequence;
  format_ = commonest_format(folder_);
  // The files have a higher version if the store was upgraded after the manifest was written.
  if (layout.format.version >= format_.version) format_ = layout.format;

  read_orphan_logs(layout.logs.back().number);
  std::vector<Cursor> older;
  for (const core::FileNumber number : folder_.numbers_of_components()) {
    if (std::ranges::binary_search(named, number)) continue;
    const std::vector<core::Leaf> leaves = read_orphan(number);
    if (leaves.empty()) continue;
    cursors_.emplace_back(leaves, [known](const core::Entry& entry) {
      return entry.value && RecordView(entry).sequence() > known;
    });
    older.emplace_back(leaves, has_value);
  }
  format_ = layout.format;
  read_named(layout, integrity);
  if (older.empty()) return;
  cursors_.insert(cursors_.end(), older.begin(), older.end());
  losses_.emplace_back(
      "which files are current: the manifest names files that have gone, so the features of those "
      "that it does not name were saved too. If it is an older manifest, the missing files had "
      "been merged into these; features that were deleted since, and those of an interrupted "
      "ingest, may be back");
}

void SalvageReader::read_named(const core::Layout& layout, const IntegrityCheck& integrity) {
  read_logs(layout.logs);
  for (const core::Run& run : layout.trees[primary_tree].shape.runs) {
    for (const auto& component : run.components) {
      if (!integrity.damaged_files.contains(component->record().file)) {
        read_component(component);
        continue;
      }
      const bool is_lost = dynamic_cast<const core::LostComponent*>(component.get()) != nullptr;
      read_damaged(component->record(),
                   is_lost ? std::nullopt : std::optional(core::as_btree(component).bounds()));
    }
  }
}

/// Replays the logs up to the first damaged batch. As in recovery, all later batches are dropped.
void SalvageReader::read_logs(const std::vector<core::LogExtent>& logs) {
  core::BTreeMemory& batches = logged_.emplace_back();
  try {
    for (const core::LogExtent& log : logs) {
      core::LogReader reader(folder_, log, format_);
      while (const std::optional<std::string_view> payload = reader.next()) {
        core::Decoder batch(*payload, reader.path());
        batch.sized();
        batches.apply(batch.sized(), reader.path());
      }
    }
  } catch (const Error& error) {
    losses_.push_back(fmt::format("the latest writes, from this place on: {}", error.what()));
  }
  cursors_.emplace_back(batches);
}

void SalvageReader::read_component(const std::shared_ptr<const core::Component>& component) {
  const core::BTreeComponent& tree = core::as_btree(component);
  std::vector<core::Leaf> leaves(tree.leaves());
  for (std::uint64_t i = 0; i < leaves.size(); ++i) leaves[i] = tree.leaf(i);
  cursors_.emplace_back(std::move(leaves));
}

void SalvageReader::read_damaged(const core::ComponentRecord& record,
                                 const std::optional<core::KeyRange>& bounds) {
  std::vector<core::DamagedComponent::Find> finds;
  if (const std::string path = folder_.component(record.file);
      is_there(path) && !is_foreign(path, core::FileKind::component)) {
    finds = damaged_.emplace_back(folder_, record.file, record.file_size, format_, feature_values)
                .finds();
    note_unverified(damaged_.back());
  }
  // Keep only this component's leaves: the file may also hold other components, and dead leaves.
  const auto [first, count] = record.contents.blocks;
  if (bounds) {
    std::erase_if(finds, [&](const core::DamagedComponent::Find& find) {
      return !bounds->overlaps(core::KeyRange(find.leaf[0].key, last_in(find.leaf)));
    });
  } else if (first > 0 || finds.size() > count) {
    finds.erase(std::ranges::find_if(finds, &core::DamagedComponent::Find::follows_gap),
                finds.end());
    finds.resize(std::min<std::size_t>(finds.size(), first + count));
    finds.erase(finds.begin(), finds.begin() + static_cast<std::ptrdiff_t>(
                                                   std::min<std::size_t>(finds.size(), first)));
  }

  std::vector<core::Leaf> leaves;
  std::uint64_t entries = 0;
  std::optional<core::Key> first_incomplete;
  for (const core::DamagedComponent::Find& find : finds) {
    const std::uint64_t readable = readable_entries(leaves.emplace_back(find.leaf));
    entries += readable;
    if (readable < find.leaf.size()) first_incomplete = first_incomplete.value_or(find.leaf[0].key);
  }
  cursors_.emplace_back(std::move(leaves));
  if (entries >= record.contents.entries) return;
  losses_.push_back(fmt::format(
      "{} of the {} entries of {}; features with ids {} may be missing, out of date, "
      "or back after a delete",
      record.contents.entries - entries, record.contents.entries, folder_.component(record.file),
      first_incomplete
          ? fmt::format("{}, and some from {} on", gaps_among(finds), named(*first_incomplete))
          : gaps_among(finds)));
}

void SalvageReader::note_unverified(const core::DamagedComponent& damaged) {
  const std::uint64_t pages = damaged.file().unverifiable_pages();
  if (pages == 0 || damaged.finds().empty()) return;
  losses_.push_back(fmt::format(
      "the checksums of the last {} KiB of {}: the features there are well formed, but unverified",
      pages * core::page_size / 1024, damaged.file().path()));
}

/// Without a manifest, a tombstone in one component file cannot be ordered against a record in
/// another. So the files' tombstones are ignored, and the records are kept.
void SalvageReader::read_without_manifest() {
  format_ = commonest_format(folder_);
  read_orphan_logs(0);
  for (const core::FileNumber number : folder_.numbers_of_components())
    cursors_.emplace_back(read_orphan(number), has_value);
  losses_.emplace_back(
      "the options, any further indexes, and which files are current: features of an interrupted "
      "ingest, and any that had been deleted, may be back");
}

void SalvageReader::read_orphan_logs(core::FileNumber after) {
  std::vector<core::LogExtent> logs;
  for (const core::FileNumber number : folder_.numbers_of_logs()) {
    if (number > after && !is_foreign(folder_.log(number), core::FileKind::log))
      logs.push_back({number, 0});
  }
  read_logs(logs);
}

/// Returns the leaves of features in a component file that no manifest names. Finding features is
/// the only sign that the file belongs to the primary tree.
std::vector<core::Leaf> SalvageReader::read_orphan(core::FileNumber number) {
  const std::string path = folder_.component(number);
  if (is_foreign(path, core::FileKind::component)) {
    losses_.push_back(fmt::format("whatever is in {}, which belongs to another store", path));
    return {};
  }
  const core::DamagedComponent* damaged = &damaged_.emplace_back(
      folder_, number, folder_.files().size_of(path), format_, feature_values);
  if (!is_intact(damaged->file())) {
    losses_.push_back(fmt::format("some of {}, which is damaged too, if that held features", path));
    // In a truncated file the checksums are not where the file size implies, so retry without them.
    if (damaged->finds().empty())
      damaged = &damaged_.emplace_back(folder_, number, INT64_MAX, format_, feature_values);
    note_unverified(*damaged);
  }
  std::vector<core::Leaf> leaves;
  for (const core::DamagedComponent::Find& find : damaged->finds()) leaves.push_back(find.leaf);
  return leaves;
}

}  // namespace varve::spatial
