#include "spatial/join/searcher.h"

#include <utility>

#include "spatial/query/matches.h"

namespace varve::spatial {
namespace {

/// How many matches a thread lists between two looks at the round's total.
constexpr std::size_t matches_per_look = 1024;

/// How many steps of one long query go between two reports of progress, which may stop the join.
constexpr std::uint64_t steps_per_report = 1024;

}  // namespace

Searcher::Searcher(const core::Version& version, Query query, bool is_geographic)
    : version_(version), query_(std::move(query)), is_geographic_(is_geographic) {}

void Searcher::start(Round& round) {
  round_ = &round;
  matches_.clear();
}

const Query& Searcher::query_for(std::uint32_t input) {
  query_.geometry = geometry_of_input(input);
  return query_;
}

void Searcher::search(std::uint32_t input) {
  Matches matches(version_, query_for(input), round_->lists_matches ? Answer::ids : Answer::count);
  for (std::uint64_t step = 1;; ++step) {
    const Candidates& found = matches.next();
    if (found.size() == 0) break;
    if (round_->lists_matches) {
      for_each_id(found, [&](const core::Key& id, double distance) { add(input, id, distance); });
    } else {
      round_->counts[input] += found.size();
    }
    if (step % steps_per_report == 0) round_->advance(0);
  }
  round_->advance(1);
}

void Searcher::search(const BoxTree& inputs, BoxTree::Node group) {
  const std::span<const std::uint32_t> members = inputs.items_of(group);
  if (search_together(inputs, group)) {
    round_->advance(members.size());
  } else if (members.size() == 1) {
    search(members.front());
  } else {
    inputs.for_each_child(group, [&](BoxTree::Node child) { search(inputs, child); });
  }
}

void Searcher::add(std::uint32_t input, const core::Key& id, double distance) {
  ++round_->counts[input];
  if (!round_->lists_matches) return;
  matches_.push_back({id, distance, input});
  if (matches_.size() % matches_per_look != 0) return;
  const std::size_t listed = round_->listed += matches_per_look;
  if (listed > Round::max_matches) throw TooManyMatches();
}

}  // namespace varve::spatial
