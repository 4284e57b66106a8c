#include "spatial/query/tagged_runs.h"

#include <algorithm>

#include "core/btree/btree.h"
#include "core/btree/btree_kind.h"
#include "spatial/schema/schema.h"

namespace varve::spatial {

TaggedRuns::TaggedRuns(const core::Version& version) {
  const core::TreeView primary = version.tree(primary_tree);
  for (const auto& segment : core::packed_memory(primary)) memory_.push_back({segment});
  runs_.reserve(memory_.size() + primary.tree.shape.runs.size());
  for (const core::Components& run : memory_) runs_.push_back(&run);
  for (const core::Run& run : primary.tree.shape.runs) runs_.push_back(&run.components);
}

std::vector<TaggedGroup> TaggedRuns::groups() const {
  std::vector<TaggedGroup> groups;
  std::size_t count = 0;
  for (const core::Components* const run : runs_) {
    for (const auto& component : *run) count += core::as_btree(component).groups().size();
  }
  groups.reserve(count);
  for (std::size_t run = 0; run < runs_.size(); ++run) {
    for (const auto& component : *runs_[run]) {
      for (const core::LeafGroup& group : core::as_btree(component).groups())
        groups.emplace_back(all().first(run), core::as_btree(component), group);
    }
  }
  return groups;
}

TaggedGroup::TaggedGroup(std::span<const core::Components* const> newer,
                         const core::BTreeComponent& component, const core::LeafGroup& group)
    : newer_(newer),
      component_(&component),
      group_(&group),
      postings_(group),
      entries_(component, group) {}

Postings TaggedGroup::select(const TagQuery& query) {
  Postings found = postings_.select(query);
  if (found.empty()) return found;
  const auto [begin, end] = entries_.positions();
  found.erase(std::ranges::lower_bound(found, end, {}, &Posting::position), found.end());
  found.erase(found.begin(), std::ranges::lower_bound(found, begin, {}, &Posting::position));
  return found;
}

Postings TaggedGroup::all_records() {
  Postings all;
  const auto [begin, end] = entries_.positions();
  for (std::uint32_t position = begin; position < end; ++position) {
    if (entries_[position].value) all.push_back({static_cast<std::uint16_t>(position)});
  }
  return all;
}

bool TaggedGroup::is_all_live() {
  const auto [begin, end] = entries_.positions();
  return end - begin == group_->entries && !may_be_shadowed();
}

core::Key TaggedGroup::first_key() const {
  const std::uint64_t own = component_->blocks().first;
  return component_->fence(std::max(group_->leaves.first, own) - own);
}

core::Key TaggedGroup::last_key() const {
  const std::uint64_t next =
      group_->leaves.first + group_->leaves.count - component_->blocks().first;
  return next < component_->leaves() ? component_->fence(next) : component_->bounds().last();
}

const std::vector<const core::Components*>& TaggedGroup::overlapping() {
  if (overlapping_) return *overlapping_;
  std::vector<const core::Components*>& runs = overlapping_.emplace();
  if (newer_.empty()) return runs;
  const core::Key first = first_key();
  const core::Key last = last_key();
  for (const core::Components* const run : newer_) {
    const auto next = std::ranges::lower_bound(*run, first, {}, core::last_key_of);
    if (next != run->end() && core::as_btree(*next).bounds().first() <= last) runs.push_back(run);
  }
  return runs;
}

Candidate TaggedGroup::read(const Posting& posting) {
  const core::Entry entry = entries_[posting.position];
  if (!entry.value) core::throw_damaged(component_->file().path(), "its postings name a tombstone");
  return {.id = entry.key, .record = RecordView(entry), .meets_conditions = posting.is_proven};
}

std::span<Candidate> TaggedGroup::read_live(std::span<const Posting> postings) {
  live_.clear();
  for (const Posting& posting : postings) {
    live_.push_back(read(posting));
    live_.back().is_certain = posting.is_inside;
  }
  if (live_.empty() || !may_be_shadowed()) return live_;
  lookups_.clear();
  for (const Candidate& candidate : live_) lookups_.emplace_back(candidate.id);
  for (const core::Components* const run : overlapping()) core::find_in_run(*run, lookups_);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < lookups_.size(); ++i) {
    if (!lookups_[i].settled) live_[kept++] = live_[i];
  }
  return std::span(live_).first(kept);
}

void TaggedGroup::pass() {
  component_->pass(*group_);
  live_ = std::vector<Candidate>();
  lookups_ = std::vector<core::Lookup>();
}

}  // namespace varve::spatial
