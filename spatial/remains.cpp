#include "spatial/remains.h"

#include <fmt/format.h>

#include "core/btree/btree_component.h"
#include "core/log/log_reader.h"
#include "core/lost_component.h"
#include "spatial/access.h"
#include "spatial/agreement.h"
#include "spatial/id_keys.h"
#include "spatial/schema.h"

namespace varve::spatial {
namespace {

std::string named(const core::Key& key) {
  Id id;
  detail::Access::assign(id, key);
  return quoted(id);
}

core::Key last_in(const core::Leaf& leaf) { return leaf[leaf.size() - 1].key; }

bool is_intact(const core::CheckedFile& file) {
  try {
    file.verify();
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// Where entries may be missing among these finds.
std::string gaps_among(const std::vector<core::Wreck::Find>& finds) {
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

}  // namespace

bool Remains::Cursor::advance() {
  while (step()) {
    if (entry_.value || has_tombstones_) return true;
  }
  return false;
}

bool Remains::Cursor::step() {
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

Remains::Remains(const core::Folder& folder, const Examination& examination) : folder_(folder) {
  if (!examination.store) {
    read_orphans();
    return;
  }
  const core::Layout& layout = examination.store->manifest.layout;
  read_logs(layout.logs);
  for (const core::Run& run : layout.trees[primary_tree].shape.runs) {
    for (const auto& component : run.components) {
      if (!examination.damaged_files.contains(component->record().file)) {
        read_component(component);
        continue;
      }
      const bool is_lost = dynamic_cast<const core::LostComponent*>(component.get()) != nullptr;
      read_wreck(component->record(),
                 is_lost ? std::nullopt : std::optional(core::as_btree(component).bounds()));
    }
  }
}

/// As in recovery, nothing after a damaged batch is taken.
void Remains::read_logs(const std::vector<core::LogExtent>& logs) {
  try {
    for (const core::LogExtent& log : logs) {
      core::LogReader reader(folder_, log);
      while (const std::optional<std::string_view> payload = reader.next()) {
        core::Decoder batch(*payload, reader.path());
        batch.sized();
        logged_.apply(batch.sized(), reader.path());
      }
    }
  } catch (const Error& error) {
    losses_.push_back(fmt::format("the latest writes, from this place on: {}", error.what()));
  }
  cursors_.emplace_back(logged_);
}

void Remains::read_component(const std::shared_ptr<const core::Component>& component) {
  const core::BTreeComponent& tree = core::as_btree(component);
  std::vector<core::Leaf> leaves(tree.leaves());
  for (std::uint64_t i = 0; i < leaves.size(); ++i) leaves[i] = tree.leaf(i);
  cursors_.emplace_back(std::move(leaves));
}

void Remains::read_wreck(const core::ComponentRecord& record,
                         const std::optional<core::KeyRange>& bounds) {
  std::vector<core::Wreck::Find> finds;
  try {
    finds = wrecks_.emplace_back(folder_, record.file, record.file_size, is_feature).finds();
    note_unverified(wrecks_.back());
  } catch (const Error& error) {
    if (error.code() != ErrorCode::not_found) throw;
  }
  // The file may hold other components too, and dead leaves.
  const auto [first, count] = record.contents.blocks;
  if (bounds) {
    std::erase_if(finds, [&](const core::Wreck::Find& find) {
      return !bounds->overlaps(core::KeyRange(find.leaf[0].key, last_in(find.leaf)));
    });
  } else if (first > 0 || finds.size() > count) {
    finds.erase(std::ranges::find_if(finds, &core::Wreck::Find::follows_gap), finds.end());
    finds.resize(std::min<std::size_t>(finds.size(), first + count));
    finds.erase(finds.begin(), finds.begin() + static_cast<std::ptrdiff_t>(
                                                   std::min<std::size_t>(finds.size(), first)));
  }

  std::vector<core::Leaf> leaves;
  std::uint64_t entries = 0;
  for (const core::Wreck::Find& find : finds) entries += leaves.emplace_back(find.leaf).size();
  cursors_.emplace_back(std::move(leaves));
  if (entries >= record.contents.entries) return;
  losses_.push_back(
      fmt::format("{} of the {} entries of {}; features with ids {} may be missing, out of date, "
                  "or back after a delete",
                  record.contents.entries - entries, record.contents.entries,
                  folder_.component(record.file), gaps_among(finds)));
}

void Remains::note_unverified(const core::Wreck& wreck) {
  const std::uint64_t pages = wreck.file().unverifiable_pages();
  if (pages == 0 || wreck.finds().empty()) return;
  losses_.push_back(fmt::format(
      "the checksums of the last {} KiB of {}: the features there are well formed, but unverified",
      pages * core::page_size / 1024, wreck.file().path()));
}

/// Without a manifest nothing says whether a tombstone in a file is older or newer than a record in
/// another, so the record is kept.
void Remains::read_orphans() {
  std::vector<core::LogExtent> logs;
  for (const core::FileNumber number : folder_.numbers_of_logs()) logs.push_back({number, 0});
  read_logs(logs);
  for (const core::FileNumber number : folder_.numbers_of_components()) read_orphan(number);
  losses_.emplace_back(
      "the options, any further indexes, and which files are current: features of an interrupted "
      "ingest, and any that had been deleted, may be back");
}

/// A file is the primary tree's if features are found in it.
void Remains::read_orphan(core::FileNumber number) {
  const std::string path = folder_.component(number);
  const core::Wreck* wreck =
      &wrecks_.emplace_back(folder_, number, folder_.files().size_of(path), is_feature);
  if (!is_intact(wreck->file())) {
    losses_.push_back(fmt::format("some of {}, which is damaged too, if that held features", path));
    // If it has been cut, its checksums are not where its size says.
    if (wreck->finds().empty())
      wreck = &wrecks_.emplace_back(folder_, number, INT64_MAX, is_feature);
    note_unverified(*wreck);
  }
  std::vector<core::Leaf> leaves;
  for (const core::Wreck::Find& find : wreck->finds()) leaves.push_back(find.leaf);
  cursors_.emplace_back(std::move(leaves), false);
}

}  // namespace varve::spatial
