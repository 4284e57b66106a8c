#include "spatial/query/postings_source.h"

#include <algorithm>
#include <utility>

#include "rtree/entry/boxes.h"

namespace varve::spatial {
namespace {

/// How many records are read, and looked up in newer runs, together.
constexpr std::size_t records_per_step = 64;

/// With this many postings in a group, many share a column, a row or a cell, and its verdict is
/// worth keeping.
constexpr std::size_t least_postings_to_share = 1024;
constexpr std::uint8_t unjudged = UINT8_MAX;

Box around_parts_meeting(const rtree::Window& window, const Box& bounds) {
  Box around = rtree::no_box;
  for (const Box& part : window.parts()) {
    if (rtree::meet(part, bounds)) around = rtree::unite(around, part);
  }
  return around;
}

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

Postings PostingsSource::select(TaggedGroup& group) {
  using rtree::Verdict;
  if (area_ && area_->of_contents(group.postings().bounds()) == Verdict::no) return {};
  if (plan_.has_id_range() &&
      (group.last_key() < plan_.first_id() || plan_.is_past(group.first_key())))
    return {};
  ++work_.nodes;
  if (may_count_ && !area_ && group.is_all_live()) {
    if (const std::optional<std::uint64_t> count = group.postings().exact_count(plan_.tags())) {
      counted_ += *count;
      return {};
    }
  }

  Postings postings = group.select(plan_.tags());
  work_.postings += postings.size();
  if (area_ && postings.size() >= least_postings_to_share)
    group.postings().keep_near(around_parts_meeting(area_->window(), group.postings().bounds()),
                               postings);
  if (postings.empty()) return postings;
  const bool may_count = may_count_ && !group.may_be_shadowed();
  const CellGrid grid = group.postings().grid();
  verdicts_.assign(area_ && postings.size() >= least_postings_to_share ? CellGrid::nowhere + 1 : 0,
                   unjudged);
  std::size_t kept = 0;
  for (const Posting posting : postings) {
    const Verdict verdict =
        area_ ? judge(grid, group.postings().cell(posting.position)) : Verdict::yes;
    if (may_count && posting.is_proven && verdict == Verdict::yes) {
      ++counted_;
    } else if (verdict != Verdict::no) {
      postings[kept++] = {posting.position, posting.is_proven, verdict == Verdict::yes};
    }
  }
  postings.resize(kept);
  return postings;
}

rtree::Verdict PostingsSource::judge(const CellGrid& grid, std::uint16_t cell) {
  if (!area_ || cell == CellGrid::nowhere) return rtree::Verdict::no;
  if (verdicts_.empty()) return area_->of_contents(grid.box_of(cell));
  if (verdicts_[cell] == unjudged)
    verdicts_[cell] = static_cast<std::uint8_t>(area_->of_contents(grid.box_of(cell)));
  return static_cast<rtree::Verdict>(verdicts_[cell]);
}

bool PostingsSource::RunCursor::advance() {
  while (read_.empty()) {
    if (unread_.empty() && !next_group()) return false;
    const std::span<const Posting> step = unread_.first(std::min(unread_.size(), records_per_step));
    unread_ = unread_.subspan(step.size());
    source_->work_.fetched += step.size();
    if (group_) read_ = group_->read_live(step);
  }
  entry_ = {read_.data()};
  read_ = read_.subspan(1);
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
  postings_ = source_->select(group_.emplace(runs.first(run_), *component_, groups_.front()));
  unread_ = postings_;
  groups_ = groups_.subspan(1);
  return true;
}

}  // namespace varve::spatial
