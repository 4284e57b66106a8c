#include "spatial/query/matches.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <tuple>

#include "spatial/refiners/refiner.h"

namespace varve::spatial {
namespace {

bool is_farther(const Candidate& a, const Candidate& b) {
  return std::tie(a.distance, a.id) > std::tie(b.distance, b.id);
}

}  // namespace

Matches::Matches(const core::Version& version, const Query& asked, Answer answer)
    : plan_(version, asked), limit_(limit_of(asked)), is_by_distance_(is_by_distance(asked)) {
  const Query& query = plan_.query();
  if (plan_.access() == Access::postings && is_by_distance_) {
    source_ = &storage_.emplace<PostingsNearSource>(version, plan_, query);
  } else if (plan_.access() == Access::postings) {
    source_ = &storage_.emplace<PostingsSource>(version, plan_, query, answer);
  } else if (is_by_distance_) {
    source_ = &storage_.emplace<NearSource>(version, plan_, query, answer);
  } else if (is_spatial(query)) {
    source_ = &storage_.emplace<WindowSource>(version, plan_, query, answer);
  } else {
    source_ = &storage_.emplace<ScanSource>(version, plan_, answer);
  }
}

const Candidates& Matches::next() {
  do {
    found_ = {};
    if (given_ == limit_ || !(is_by_distance_ ? find_next_nearest() : find_more())) return found_;
  } while (found_.size() == 0);
  apply_limit();
  return found_;
}

bool Matches::find_more() {
  const Demand demand{limit_ - given_, waiting_.empty() ? std::nullopt : waiting_.front().distance};
  if (!source_->next(demand, found_)) return false;
  assert(!plan_.is_filtered() || plan_.access() == Access::postings ||
         (found_.slots == 0 && found_.counted == 0));
  if (!found_.listed.empty()) filter_and_refine();
  return true;
}

void Matches::filter_and_refine() {
  std::size_t kept = 0;
  for (Candidate& candidate : found_.listed) {
    if (plan_.is_filtered() && !plan_.admits(candidate)) continue;
    if (!candidate.is_certain) {
      ++refined_;
      if (!source_->refiner()->matches(candidate)) continue;
    }
    found_.listed[kept++] = candidate;
  }
  found_.listed = found_.listed.first(kept);
}

/// A match at the horizon itself must wait, since an equally near one may have a lower id.
bool Matches::find_next_nearest() {
  while (source_->horizon() &&
         (waiting_.empty() || waiting_.front().distance >= source_->horizon()) && find_more()) {
    for (const Candidate& match : std::exchange(found_, {}).listed) {
      assert(match.distance);
      waiting_.push_back(match);
      std::ranges::push_heap(waiting_, is_farther);
    }
  }
  if (waiting_.empty()) return false;
  std::ranges::pop_heap(waiting_, is_farther);
  nearest_ = waiting_.back();
  waiting_.pop_back();
  source_->before_giving(nearest_);
  found_.listed = {&nearest_, 1};
  return true;
}

void Matches::apply_limit() {
  const std::uint64_t left = limit_ - given_;
  if (found_.size() > left) {
    found_.listed = found_.listed.first(std::min<std::uint64_t>(found_.listed.size(), left));
    found_.counted = std::min(found_.counted, left);
    while (found_.size() > left) found_.slots ^= std::bit_floor(found_.slots);
  }
  given_ += found_.size();
}

Explanation Matches::explanation() const {
  Explanation explanation = source_->work();
  explanation.refined = refined_;
  explanation.matches = given_;
  return explanation;
}

}  // namespace varve::spatial
