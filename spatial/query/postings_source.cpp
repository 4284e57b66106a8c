#include "spatial/query/postings_source.h"

#include <algorithm>
#include <utility>

#include "rtree/entry/boxes.h"

namespace varve::spatial {
namespace {

/// How many records are read, and looked up in newer runs, together.
constexpr std::size_t records_per_step = 64;

}  // namespace

PostingsSource::PostingsSource(const core::Version& version, const Plan& plan, const Query& query,
                               Answer answer)
    : plan_(plan),
      may_count_(answer == Answer::count && plan.is_decided_by_tags()),
      runs_(version),
      releaser_(version.layout()) {
  if (is_spatial(query)) area_.emplace(query, plan.is_geographic(), rtree::everywhere);
  work_.plan = area_ ? "tag index and cells" : "tag index";
}

bool PostingsSource::next(const Demand& demand, Candidates& found) {
  releaser_.before_lookups();
  if (!heap_) {
    std::vector<RunCursor> cursors;
    cursors.reserve(runs_.all().size());
    while (cursors.size() < runs_.all().size()) cursors.emplace_back(*this, cursors.size());
    heap_.emplace(std::move(cursors));
  }
  if (counted_ > 0) {
    found.counted = std::exchange(counted_, 0);
    return true;
  }
  listed_.clear();
  const std::size_t wanted = std::min<std::uint64_t>(demand.matches, records_per_step);
  for (; !heap_->empty() && listed_.size() < wanted; heap_->pop())
    listed_.push_back(*heap_->top().candidate);
  releaser_.after_lookups(listed_);
  found.listed = listed_;
  return !listed_.empty();
}

void PostingsSource::select(TaggedGroup& group, Postings& postings, std::vector<bool>& is_inside) {
  using rtree::Verdict;
  postings.clear();
  is_inside.clear();
  if (area_ && area_->of_contents(group.postings().bounds()) == Verdict::no) return;
  if (plan_.has_id_range() &&
      (group.last_key() < plan_.first_id() || plan_.is_past(group.first_key())))
    return;
  ++work_.nodes;
  if (const auto count = may_count_ && !area_ ? group.exact_count(plan_.tags()) : std::nullopt) {
    counted_ += *count;
    return;
  }

  postings = group.select(plan_.tags());
  work_.postings += postings.size();
  if (postings.empty()) return;
  const bool may_count = may_count_ && !group.may_be_shadowed();
  const std::optional<CellGrid> grid =
      area_ ? std::optional(group.postings().grid()) : std::nullopt;
  for (const Posting posting : postings) {
    Verdict verdict = Verdict::yes;
    if (area_ && grid) {
      const std::uint16_t cell = group.postings().cell(posting.position);
      verdict = cell == CellGrid::nowhere ? Verdict::no : area_->of_contents(grid->box_of(cell));
    }
    if (may_count && posting.is_proven && verdict == Verdict::yes) {
      ++counted_;
    } else if (verdict != Verdict::no) {
      postings[is_inside.size()] = posting;
      is_inside.push_back(verdict == Verdict::yes);
    }
  }
  postings.resize(is_inside.size());
}

bool PostingsSource::RunCursor::advance() {
  while (next_read_ == read_.size()) {
    while (next_posting_ == postings_.size()) {
      if (!next_group()) return false;
    }
    read_some();
  }
  entry_ = {&read_[next_read_++]};
  return true;
}

bool PostingsSource::RunCursor::next_group() {
  const auto runs = source_->runs_.all();
  while (groups_.empty()) {
    if (next_component_ == runs[run_]->size()) return false;
    component_ = &core::as_btree((*runs[run_])[next_component_++]);
    groups_ = component_->groups();
    ++source_->work_.components;
  }
  source_->select(group_.emplace(runs.first(run_), *component_, groups_.front()), postings_,
                  is_inside_);
  groups_ = groups_.subspan(1);
  next_posting_ = 0;
  return true;
}

void PostingsSource::RunCursor::read_some() {
  read_.clear();
  next_read_ = 0;
  if (!group_) return;
  for (; next_posting_ < postings_.size() && read_.size() < records_per_step; ++next_posting_) {
    read_.push_back(group_->read(postings_[next_posting_]));
    read_.back().is_certain = is_inside_[next_posting_];
  }
  source_->work_.fetched += read_.size();
  group_->drop_shadowed(read_);
}

}  // namespace varve::spatial
